//! The results that the paper gives for the models in `corpus/`.

use gfbc::{Format, Monoid, Options};

use crate::support::network::Network;
use crate::support::{corpus, read_model, text};

#[test]
fn the_arabidopsis_root_keeps_its_auxin_pathway() {
    let reduction = read_model(&corpus("arabidopsis.aeon")).reduce(&Options::new()).unwrap();
    let merged = reduction.blocks().next().unwrap();
    assert_eq!(merged.members().collect::<Vec<_>>(), ["SCR", "SHR", "JKD", "MGP", "WOX5", "CLEX"]);
    assert_eq!(merged.constant(), Some(0));
    let kept: Vec<_> = reduction.blocks().skip(1).map(|block| block.name()).collect();
    assert_eq!(kept, ["PLT", "ARF", "AUXIAA", "AUXIN"]);
}

#[test]
fn some_eggshell_fate_is_taken_exactly_where_ant_and_egf_are_on() {
    let model = read_model(&corpus("eggshell.mnet"));
    let options =
        Options::new().keep(["EGF", "BMP", "Ant", "RoofAdj"]).group(["Roof", "Floor", "Operc"]);
    for monoid in [Monoid::Max, Monoid::Min] {
        let reduction = model.reduce(&options.clone().monoid(monoid)).unwrap();
        let reduced = Network::parse(text(&reduction.write(Format::Mnet).unwrap()));
        assert_eq!(reduced.names.len(), 5);
        for state in reduced.states() {
            let is_on = |name| state[reduced.index(name)] >= 1;
            let expected = monoid == Monoid::Max && is_on("Ant") && is_on("EGF");
            assert_eq!(reduced.step(&state)[4], u8::from(expected));
        }
    }
}
