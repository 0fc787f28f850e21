//! SBML-qual, with its namespaces, through roxmltree.

use roxmltree::{Document, Node};

use super::{Condition, Interpreter, Step, levels};

const QUAL: &str = "http://www.sbml.org/sbml/level3/version1/qual/version1";

pub(super) fn read(text: &str, model: &mut Interpreter) {
    let document = Document::parse(text).expect("well-formed XML");
    for species in all(document.root(), "qualitativeSpecies") {
        let variable = model.variable(attribute(species, "id"));
        model.maxima[variable] = number(species, "maxLevel").unwrap_or(1);
    }
    for transition in all(document.root(), "transition") {
        let level = |term| number(term, "resultLevel").expect("a result");
        let mut cases = Vec::new();
        for term in all(transition, "functionTerm") {
            let math = term.children().find(|it| it.has_tag_name("math")).expect("mathematics");
            let mut condition = Vec::new();
            let expression = math.first_element_child().expect("a condition");
            translate(expression, transition, model, &mut condition);
            cases.push((condition, level(term)));
        }
        let is_input = cases.iter().any(|(condition, _)| condition.is_empty());
        let default = all(transition, "defaultTerm").next().filter(|_| !is_input);
        let Some(default) = default else { continue };
        cases.push((vec![Step::Constant(true)], level(default)));
        for output in all(transition, "output") {
            let target = model.positions[attribute(output, "qualitativeSpecies")];
            model.rules.insert(target, cases.clone());
        }
    }
}

fn all<'a>(within: Node<'a, 'a>, name: &'static str) -> impl Iterator<Item = Node<'a, 'a>> {
    within.descendants().filter(move |node| node.has_tag_name((QUAL, name)))
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> &'a str {
    node.attribute((QUAL, name)).unwrap_or_default()
}

fn number(node: Node, name: &str) -> Option<usize> {
    attribute(node, name).parse().ok()
}

/// An empty `<apply>` adds nothing.
fn translate(node: Node, transition: Node, model: &Interpreter, out: &mut Condition) {
    let mut operands = node.children().filter(Node::is_element);
    let Some(head) = operands.next() else {
        return out.extend(node.tag_name().name().parse().map(Step::Constant));
    };
    let (neutral, step) = match head.tag_name().name() {
        "apply" => return translate(head, transition, model, out),
        "and" => (true, Step::And),
        "or" => (false, Step::Or),
        "xor" => (false, Step::Xor),
        "not" => (true, Step::Xor),
        relation => {
            let words: Vec<_> = operands.map(|it| it.text().expect("a word").trim()).collect();
            return out.push(comparison(relation, &words, transition, model));
        }
    };
    out.push(Step::Constant(neutral));
    for operand in operands {
        translate(operand, transition, model, out);
        out.push(step);
    }
}

/// A comparison in which one species occurs.
fn comparison(relation: &str, words: &[&str], transition: Node, model: &Interpreter) -> Step {
    let constant = |word: &&str| {
        let input = || all(transition, "input").find(|&input| attribute(input, "id") == *word);
        let is_species = model.positions.contains_key(*word);
        (!is_species).then(|| word.parse().ok().or_else(|| number(input()?, "thresholdLevel")))?
    };
    let constants: Vec<_> = words.iter().map(constant).collect();
    let species = words.iter().find_map(|&word| model.positions.get(word)).expect("a species");
    let test: fn(&usize, &usize) -> bool = match relation {
        "eq" => usize::eq,
        "neq" => usize::ne,
        "lt" => usize::lt,
        "leq" => usize::le,
        "gt" => usize::gt,
        "geq" => usize::ge,
        _ => panic!("unexpected operator {relation}"),
    };
    let holds = |level| {
        constants.windows(2).all(|it| test(&it[0].unwrap_or(level), &it[1].unwrap_or(level)))
    };
    Step::Within(*species, levels(holds))
}
