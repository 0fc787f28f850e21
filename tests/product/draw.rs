//! `--draw`, and the plot of a batch.

use std::collections::{BTreeMap, BTreeSet};

use gfbc::Monoid;
use quick_xml::Reader;
use quick_xml::escape::unescape;
use quick_xml::events::Event;
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::support::command::Sandbox;
use crate::support::glitch;
use crate::support::network::Network;
use crate::support::oracle;
use crate::support::random::Case;
use crate::support::seeds::seeds;

/// A well-formed SVG.
struct Picture(String);

struct Node {
    fill: String,
    /// Left, top, right and bottom, on the page.
    sides: [f64; 4],
}

fn between<'a>(text: &'a str, start: &str, end: &str) -> &'a str {
    text.split_once(start).unwrap().1.split_once(end).unwrap().0
}

fn number(tag: &str, attribute: &str) -> f64 {
    between(tag, &format!(" {attribute}=\""), "\"").parse().unwrap()
}

fn title(line: &str) -> String {
    unescape(between(line, "<title>", "</title>")).unwrap().into_owned()
}

impl Picture {
    /// Draws `model`, and checks that all nodes are on the page and clear of each other.
    fn of(name: &str, model: &str, arguments: &str) -> Self {
        let sandbox = Sandbox::with(&[(name, model)]);
        sandbox.run(&format!("{name} --draw out.svg {arguments}")).exits(0);
        let picture = Self::new(sandbox.read("out.svg"));
        let (width, height) = (number(&picture.0, "width"), number(&picture.0, "height"));
        assert!(width < 10_000.0 && height < 10_000.0, "{width} by {height}");
        let nodes = ["original", "reduced"].into_iter().flat_map(|id| picture.nodes(id));
        let boxes: Vec<_> = nodes.map(|(_, node)| node.sides).collect();
        for (index, a) in boxes.iter().enumerate() {
            assert!(a[0] > 0.0 && a[1] > 0.0 && a[2] < width && a[3] < height, "{model}");
            let is_clear = |b: &[f64; 4]| a[2] < b[0] || b[2] < a[0] || a[3] < b[1] || b[3] < a[1];
            assert!(boxes[..index].iter().all(is_clear), "{model}");
        }
        picture
    }

    fn new(svg: String) -> Self {
        let mut reader = Reader::from_str(&svg);
        while reader.read_event().unwrap() != Event::Eof {}
        assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf\""));
        Self(svg)
    }

    fn panel(&self, id: &str) -> &str {
        between(&self.0, &format!("<g id=\"{id}\""), "<g id=")
    }

    fn nodes(&self, id: &str) -> BTreeMap<String, Node> {
        let (x, y) = between(self.panel(id), "translate(", ")").split_once(' ').unwrap();
        let shift: [f64; 2] = [x.parse().unwrap(), y.parse().unwrap()];
        let node = |group: &str| {
            let tag = between(group, "<rect", "/>");
            let (x, y) = (number(tag, "x") + shift[0], number(tag, "y") + shift[1]);
            let sides = [x, y, x + number(tag, "width"), y + number(tag, "height")];
            (title(group), Node { fill: between(tag, "fill=\"", "\"").to_owned(), sides })
        };
        self.panel(id).split("<g>").skip(1).map(node).collect()
    }

    /// Each as `source → target: sign`.
    fn edges(&self, id: &str) -> BTreeSet<String> {
        let edges = self.panel(id).lines().filter(|line| line.starts_with("<path"));
        let has_its_head =
            |line: &&str| assert!(title(line).ends_with(between(line, "url(#", ")")));
        edges.inspect(has_its_head).map(title).collect()
    }
}

fn regulations(network: &Network) -> BTreeSet<String> {
    let (all, states) = (0..network.names.len(), network.states());
    let moves = |&target: &usize| states.iter().any(|it| network.step(it)[target] != it[target]);
    let pairs =
        all.clone().filter(moves).flat_map(|target| all.clone().map(move |it| (it, target)));
    let describe = |(source, target): (usize, usize)| {
        let sign = match oracle::influence(network, source, target) {
            (false, false) => return None,
            (false, true) => "activation",
            (true, false) => "inhibition",
            (true, true) => "dual",
        };
        Some(format!("{} → {}: {sign}", network.names[source], network.names[target]))
    };
    pairs.filter_map(describe).collect()
}

fn random_rules(seed: u64, size: usize, regulators: usize) -> String {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let rule = |index| {
        let count = random.gen_range(1..=regulators);
        let names: Vec<_> = (0..count).map(|_| format!("x{}", random.gen_range(0..size))).collect();
        format!("x{index}, {}\n", names.join(if random.gen_bool(0.5) { " & " } else { " | !" }))
    };
    (0..size).map(rule).collect()
}

#[test]
fn the_picture_in_the_readme_is_current() {
    let sandbox = Sandbox::with_corpus();
    let command = "corpus/arabidopsis.aeon --draw docs/arabidopsis.svg";
    sandbox.write("docs/arabidopsis.svg", "");
    sandbox.run(command).exits(0);
    let is_current =
        sandbox.read("docs/arabidopsis.svg") == include_str!("../../docs/arabidopsis.svg");
    assert!(is_current, "run `cargo run -- {command}`");
}

#[test]
fn arrows_and_colours_agree_with_brute_force() {
    for seed in seeds(40) {
        let (monoid, top) = [(Monoid::And, 1), (Monoid::Max, 2)][seed as usize % 2];
        let case = Case::new(seed, 2..=6, top, monoid);
        let arguments = format!("-m {monoid} {}", case.arguments());
        let picture = Picture::of("in.mnet", &case.text, &arguments);
        assert_eq!(picture.edges("original"), regulations(&case.network), "{}", case.text);

        let blocks = oracle::forward(&case.network, monoid, case.initial.clone());
        let (before, after) = (picture.nodes("original"), picture.nodes("reduced"));
        assert_eq!((before.len(), after.len()), (case.network.names.len(), blocks.len()));
        for block in blocks.iter().filter(|block| block.len() > 1) {
            let fill = &before[&case.network.names[block[0]]].fill;
            let names = before.iter().filter(|it| it.1.fill == *fill).map(|it| it.0);
            let members: BTreeSet<_> = names.map(|name| case.network.index(name)).collect();
            assert_eq!(members, block.iter().copied().collect());
            assert_eq!(after.values().filter(|node| node.fill == *fill).count(), 1);
        }
    }
}

#[test]
fn the_reduced_network_has_its_own_arrows() {
    let picture = Picture::of("in.bnet", "a, !c\nb, !c\nc, a & b\nd, c & (a | !a)\n", "");
    let expected = ["a_and_b → c: activation", "c → a_and_b: inhibition", "c → d: activation"];
    assert_eq!(picture.edges("reduced"), expected.map(String::from).into());
    assert!(picture.0.contains("a_and_b is the AND of a and b"));
}

#[test]
fn an_unknown_rule_is_drawn_as_its_arrows_say() {
    let picture = Picture::of("in.aeon", "a -?? b\nb -| a\n", "");
    let expected = ["a → b: unknown", "b → a: inhibition"];
    assert_eq!(picture.edges("original"), expected.map(String::from).into());
    assert!(picture.0.contains("may have no effect"));
}

fn placed(positions: [&str; 5]) -> Picture {
    let places = ["a", "b", "c", "d", "e"].iter().zip(positions);
    let places: String = places.map(|(name, at)| format!("#position:{name}:{at}\n")).collect();
    let rules = "a -> c\nb -> c\nd -> c\ne -> c\n$c: (a & b) | (d & e)\n";
    Picture::of("in.aeon", &(places + rules), "")
}

#[test]
fn the_models_positions_are_used() {
    let nodes = placed(["0,20", "10,30", "20,0", "30,40", "40,10"]).nodes("original");
    let order = |side: usize| {
        let mut names: Vec<_> = nodes.keys().cloned().collect();
        names.sort_by(|a, b| nodes[a].sides[side].total_cmp(&nodes[b].sides[side]));
        names.concat()
    };
    assert_eq!([order(0), order(1)], ["abcde", "ceabd"]);
}

#[test]
fn useless_positions_still_give_a_clear_picture() {
    for positions in [
        ["5,5"; 5],
        ["0,0", "0,0", "100,0", "0,100", "100,100"],
        ["0,0", "50,0", "0,50", "50,50", "1e9,0"],
        ["1e308,0", "-1e308,0", "0,1e308", "0,0", "1,1"],
        ["1e-100,0", "2e-100,0", "3e-100,0", "4e-100,0", "5e-100,0"],
        ["0.004,0", "0.0040001,0", "0.0040002,0", "0.0040003,0", "0.0040004,0"],
    ] {
        let picture = placed(positions);
        assert_eq!((picture.nodes("original").len(), picture.nodes("reduced").len()), (5, 3));
    }
}

#[test]
fn a_picture_is_whole_or_counts_what_it_leaves_out() {
    let shapes = [(1, 1), (2, 2), (30, 1), (30, 9), (70, 3), (72, 1), (90, 2), (60, 12), (900, 3)];
    for (seed, (size, regulators)) in seeds(90).zip(shapes.into_iter().cycle()) {
        let picture = Picture::of("in.bnet", &random_rules(seed, size, regulators), "");
        let left_out = size - picture.nodes("original").len();
        assert!(left_out < size);
        assert_eq!(picture.0.contains(&format!("Excerpt: {left_out} of {size} var")), left_out > 0);
    }
}

#[test]
fn a_ladder_with_countless_paths_is_drawn_whole() {
    let rung = |i: usize| format!("a{0}, a{i} & b{i}\nb{0}, a{i} | !b{i}\n", i + 1);
    let rules = "a0, a0\nb0, b0\n".to_owned() + &(0..35).map(rung).collect::<String>();
    assert_eq!(Picture::of("in.bnet", &rules, "").edges("original").len(), 140);
}

#[test]
fn a_large_model_is_an_excerpt_in_svg_and_whole_in_dot() {
    let pair = |i: usize| format!("a{0}, a{i} & b{i}\nb{0}, a{i} & b{i}\n", i + 1);
    let rules = "a0, a0\nb0, b0\n".to_owned() + &(0..2499).map(pair).collect::<String>();
    let sandbox = Sandbox::with(&[("in.bnet", &rules)]);
    sandbox.run("in.bnet --draw out.svg").exits(0).says("the picture shows an excerpt");
    let picture = Picture::new(sandbox.read("out.svg"));
    assert!(picture.0.contains("of 5,000 variables") && picture.0.contains("of 9,996 regulations"));

    sandbox.run("in.bnet --draw out.DOT").exits(0);
    let dot = sandbox.read("out.DOT");
    let arrows = |cluster| between(&dot, cluster, "}").matches(" -> ").count();
    assert_eq!((arrows("cluster_original"), arrows("cluster_reduced")), (9996, 2499));
}

#[test]
fn names_stay_text() {
    let name = "</text><b>&amp;\"\\N";
    let id = quick_xml::escape::escape(name);
    let model = format!(
        "<gxl><graph class=\"regulatory\"><node id=\"{id}\" input=\"true\" maxvalue=\"1\"/></graph></gxl>"
    );
    assert!(Picture::of("in.ginml", &model, "").nodes("original").contains_key(name));

    let sandbox = Sandbox::with(&[("in.ginml", &model)]);
    sandbox.run("in.ginml --draw out.dot").exits(0);
    assert!(sandbox.read("out.dot").contains(r#"[label="</text><b>&amp;amp;\"\\N","#));
}

#[test]
fn a_picture_that_cannot_be_made_leaves_no_file() {
    let sandbox = Sandbox::with_corpus();
    for (arguments, cause) in [
        ("corpus/arabidopsis.aeon --draw out.png", "ends in .svg or .dot"),
        ("corpus/arabidopsis.aeon --draw missing/out.svg", "cannot write missing/out.svg"),
        ("corpus/lotka-volterra.ode --draw out.svg", "only Boolean and multi-valued networks"),
    ] {
        sandbox.run(&format!("{arguments} -o model")).exits(2).says(cause);
        assert!(!sandbox.path("model").exists() && !sandbox.path("out.svg").exists());
    }
}

#[test]
fn a_batch_plots_its_ratios_in_ascending_order() {
    let ring = "a, b\nb, c\nc, d\nd, a\n";
    let sandbox = Sandbox::with(&[
        ("in/1.bnet", "a, a\n"),
        ("in/2.bnet", ring),
        ("in/3.bnet", "a, b\nb, a\n"),
    ]);
    sandbox.run("batch in --out-dir out --plot out.png").exits(0).says("out.png holds SVG");
    assert!(!sandbox.run("batch in --out-dir out --plot out.svg").exits(0).stderr.contains("SVG"));
    let svg = Picture::new(sandbox.read("out.svg")).0;
    assert!(svg.contains("2 of 3 models made smaller; median ratio 0.50, mean 0.58"));

    let tick = |label: &str| number(svg.lines().find(|it| it.contains(label)).unwrap(), "y");
    let (zero, one) = (tick(">0.0<"), tick(">1.0<"));
    let marks = svg.lines().filter(|line| line.starts_with("<circle"));
    let ratios: Vec<_> = marks.map(|mark| (number(mark, "cy") - zero) / (one - zero)).collect();
    assert_eq!(ratios, [0.25, 0.5, 1.0]);
}

#[test]
fn a_removed_variable_is_marked_with_its_reason() {
    let model = "in, in\nk, 1\nrelay, in & k\nclock, !clock & relay | ko\nko, ko\nout, clock\n";
    let picture =
        Picture::of("in.bnet", model, "--preserve async-attractors --fix ko=0 --observe clock");
    let nodes = picture.nodes("original");
    let titles = ["clock", "in", "k: constant", "ko: fixed", "out: unobserved", "relay: steady"];
    assert!(nodes.keys().eq(titles), "{:?}", nodes.keys());
    assert_eq!(BTreeSet::from_iter(nodes.values().map(|node| &node.fill)).len(), 5);
    assert_eq!(picture.edges("original"), regulations(&Network::parse(model)));
    assert!(
        picture.edges("reduced").iter().eq(["clock → clock: inhibition", "in → clock: activation"])
    );
    assert!(picture.0.contains(">ko = 0<") && picture.0.contains(">1 steady: constant within"));

    let sandbox = Sandbox::with(&[("in.bnet", model)]);
    sandbox.run("in.bnet --observe relay --draw out.dot").exits(0);
    let dot = sandbox.read("out.dot");
    assert!(dot.contains("\"[O] clock\"") && dot.contains("[O] 3 unobserved: cannot"), "{dot}");
}

#[test]
fn each_variable_is_drawn_as_removed_or_as_part_of_a_block() {
    for seed in seeds(120) {
        let what = ["async-attractors", "sync-attractors", "fixed-points", "trajectories"]
            [seed as usize % 4];
        let is_large = seed % 5 == 0;
        let model = if is_large { random_rules(seed, 300, 2) } else { glitch::network(seed, 1) };
        let arguments =
            format!("--preserve {what} --fix x1=1 {}", ["", "--observe x0"][seed as usize / 4 % 2]);
        let picture = Picture::of("in", &model, &arguments);
        let sandbox = Sandbox::with(&[("in", &model)]);
        sandbox.run(&format!("in {arguments} --report report.json")).exits(0);
        let report = sandbox.json("report.json");
        let members = report["blocks"]
            .as_array()
            .unwrap()
            .iter()
            .flat_map(|it| it["members"].as_array().unwrap());
        let members: BTreeSet<_> = members.map(|it| it.as_str().unwrap()).collect();
        for title in picture.nodes("original").keys() {
            let (name, reason) = title.split_once(": ").unwrap_or((title, ""));
            assert_eq!(members.contains(name), reason.is_empty(), "{title} {arguments}\n{model}");
        }
        assert!(!picture.nodes("reduced").is_empty());
        assert_eq!(picture.0.contains("Excerpt"), is_large);
    }
}
