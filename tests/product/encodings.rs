//! Files as people save them give the clean file's result.

use gfbc::Format::{self, Aeon, Bnet, BooleanNet, Ginml, Mnet, Sbml};

use crate::support::command::Sandbox;
use crate::support::conversion::{check_round_trips, convert, read, refusal, warnings, written};
use crate::support::interpreter::Coverage;

/// One model in each format, with `first` and `second` as names.
fn samples(first: &str, second: &str) -> Vec<(Format, String)> {
    let model = read(Bnet, b"FIRST, SECOND & !x\nx, FIRST | x");
    let sample = |format| {
        let text = String::from_utf8(convert(&model, format).bytes).unwrap();
        (format, text.replace("FIRST", first).replace("SECOND", second))
    };
    [Bnet, Aeon, Mnet, BooleanNet, Sbml, Ginml].map(sample).into()
}

fn encodings(text: &str) -> Vec<Vec<u8>> {
    let mut all = vec![encoding_rs::WINDOWS_1252.encode(text).0.into_owned()];
    for text in [text.to_owned(), format!("\u{feff}{text}")] {
        all.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
        all.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        all.push(text.chars().map(u32::from).flat_map(u32::to_le_bytes).collect());
        all.push(text.chars().map(u32::from).flat_map(u32::to_be_bytes).collect());
        all.push(text.into_bytes());
    }
    all
}

#[test]
fn encodings_and_line_ends_make_no_difference() {
    for (format, clean) in samples("Protéine", "Œuf") {
        let expected = written(format, &clean, Sbml);
        assert!(expected.contains("\"Protéine\"") && expected.contains("\"Œuf\""));
        for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
            for bytes in encodings(&clean.replace('\n', ending)) {
                assert_eq!(written(format, bytes, Sbml), expected, "{format} with {ending:?}");
            }
        }
    }
}

#[test]
fn stray_blanks_make_no_difference() {
    for (format, clean) in samples("a", "b") {
        let mut variants = vec![
            clean.replace(' ', "\t"),
            clean.replace(' ', "   "),
            clean.replace('\n', " \t\n\n  "),
            clean.trim_end().to_owned(),
            format!("\n\n{clean}\x1a"),
            format!("\u{feff}\u{feff}{clean}"),
        ];
        if !clean.starts_with('<') {
            variants
                .extend([clean.replace(' ', "\u{a0}"), clean.replace('\n', "\u{200b}\n\u{feff}")]);
        }
        for variant in variants {
            assert_eq!(written(format, &variant, Sbml), written(format, &clean, Sbml), "{variant}");
        }
    }
}

#[test]
fn one_stray_byte_does_not_respell_the_names() {
    let bytes = ["TGFβ, !TGFβ".as_bytes(), b" # caf\xe9\n"].concat();
    assert!(read(Bnet, &bytes).variables().eq(["TGFβ"]));
}

#[test]
fn a_code_page_that_seems_not_to_be_western_gets_a_warning() {
    let warnings = |encoding: &'static encoding_rs::Encoding, name| {
        warnings(Bnet, encoding.encode(&format!("x, !x # {name}")).0)
    };
    assert_eq!(warnings(encoding_rs::WINDOWS_1252, "regulação"), [""; 0]);
    assert!(warnings(encoding_rs::WINDOWS_1251, "белок")[0].contains("not UTF-8"));
    assert!(warnings(encoding_rs::GBK, "蛋白质")[0].contains("not UTF-8"));
}

#[test]
fn names_in_any_script_are_read_and_written_safely() {
    for (first, second) in [
        ("TGF-β", "NFκB"),
        ("белок", "ген"),
        ("遺伝子", "단백질"),
        ("प्रोटीन", "بروتين"),
        ("e\u{301}", "e"),
        ("é", "è"),
        ("Ca²", "µ"),
    ] {
        for (format, file) in samples(first, second) {
            let model = read(format, file.as_bytes());
            assert!([first, second].iter().all(|name| model.variables().any(|it| it == *name)));
            assert!(convert(&model, Bnet).bytes.is_ascii());
            check_round_trips(format, file.as_bytes(), &mut Coverage::default()).unwrap();
        }
    }
}

#[test]
fn utf16_needs_no_mark_even_if_it_begins_in_another_script() {
    let text = "β, α & !β\nα, α\n";
    for bytes in [u16::to_le_bytes, u16::to_be_bytes] {
        let bytes: Vec<_> = text.encode_utf16().flat_map(bytes).collect();
        assert!(read(Bnet, &bytes).variables().eq(["β", "α"]));
    }
}

#[test]
fn options_and_reports_use_the_names_of_the_input() {
    let sandbox = Sandbox::with(&[("réseau.BNET", "TGFβ, α & é\nα, α\né, é\n")]);
    sandbox.run("réseau.BNET --keep TGFβ --report r.json").exits(0).prints("\nTGFb, ");
    let report = sandbox.json("r.json");
    assert_eq!(report["renamed"], serde_json::json!({"TGFβ": "TGFb"}));
    assert_eq!(report["blocks"][1]["members"], serde_json::json!(["α", "é"]));
}

#[test]
fn what_is_not_text_is_refused() {
    refusal(Bnet, b"\xff\xfea\0,\0b", "cut off or damaged in mid-character");
    refusal(Bnet, b"\x7fELF\x02\x01\x01\0\0\0", "not a text file");
    refusal(Bnet, b"\x1f\x8b\x08\0\0\0\0\0", "compressed");
    refusal(Bnet, "\u{feff} \r\n", "the file is empty");
}
