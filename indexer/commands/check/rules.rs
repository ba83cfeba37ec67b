//! What each of solc's codes stands for. Code scanning takes that for the title of an alert.

use crate::formats::{Annotation, Descriptions};
use solidx::check::Severity;
use std::collections::BTreeMap;

/// The description of each code among `annotations`.
pub fn describe(annotations: &[Annotation]) -> Descriptions<'_> {
    let mut by_code: BTreeMap<&str, Vec<&Annotation>> = BTreeMap::new();
    for annotation in annotations {
        if let Some(code) = &annotation.rule {
            by_code.entry(code).or_default().push(annotation);
        }
    }
    let mut descriptions = Descriptions::new();
    for (code, found) in by_code {
        let description = known(code).map_or_else(|| from_messages(code, &found), String::from);
        descriptions.insert(code, description);
    }
    descriptions
}

/// solc has hundreds of codes, and adds more. A rare one is described by its message, if that fits all its findings.
fn from_messages(code: &str, found: &[&Annotation]) -> String {
    let mut sentences = found.iter().map(|it| first_sentence(&it.message));
    if let Some(first) = sentences.next()
        && sentences.all(|it| it == first)
    {
        return first.into();
    }
    if found.iter().any(|it| it.severity == Severity::Error) {
        format!("The compiler rejects the code with error {code}")
    } else {
        format!("The compiler accepts the code with warning {code}")
    }
}

fn first_sentence(message: &str) -> &str {
    let line = message.lines().next().unwrap_or_default();
    line.split_once(". ").map_or(line, |(first, _)| first).trim_end_matches('.')
}

fn known(code: &str) -> Option<&'static str> {
    Some(match code {
        // Warnings
        "1878" => "A file does not state its licence",
        "2018" => "A function could be `view` or `pure`",
        "2072" => "A local variable is never used",
        "2264" => "A file turns on an experimental feature",
        "2319" => "A name hides one of the language's own",
        "2394" => "Transient storage keeps its value until the transaction ends",
        "2424" => "A comment marks assembly as memory-safe, which is deprecated",
        "2462" => "A constructor has a visibility, which does nothing",
        "2519" => "A name hides another declaration",
        "3075" => "Internal function values are compared, which is unreliable",
        "3149" => "A power or a shift may overflow the type of its left operand",
        "3420" => "A file does not say which compiler versions it is for",
        "3445" => "An ordinary function has the name of `receive` or `fallback`",
        "3628" => "A contract takes ether in `fallback`, and has no `receive`",
        "5159" | "1699" => "The code uses `selfdestruct`, which is deprecated",
        "5667" => "A parameter is never used",
        "5740" => "Some code can never run",
        "5805" => "A constructor calls its own contract, which has no code yet",
        "5815" => "A function of an interface has a needless `virtual`",
        "5878" => "Nothing checks whether a `send` succeeded",
        "6133" => "A statement does nothing",
        "6321" => "A function can end without giving its return value",
        "7325" => "A variable is so large that its slots may collide with others",
        "8417" => "The code reads `difficulty`, which has become `prevrandao`",
        "8760" => "Two declarations share a name",
        "9207" => "The code pays with `send` or `transfer`, which are deprecated",
        "9302" => "Nothing checks whether a low-level call succeeded",

        // Syntax and imports
        "2314" => "A token is missing or out of place",
        "6933" => "An expression is missing",
        "1856" => "A value or a name is missing in assembly",
        "5333" => "A pragma does not allow this compiler version",
        "6275" => "An import names no file",
        "2904" => "An imported file does not declare the name that is asked for",

        // Names
        "7576" => "A name is not declared",
        "7920" => "A type or a path names nothing, or several things",
        "9582" | "3125" => "A value has no such member",
        "2333" => "A name is declared twice",
        "1686" => "Two functions have the same name and parameter types",
        "7359" => "The code uses `now`, which has been removed",

        // Values
        "9574" => "An initial value does not fit its variable's type",
        "7407" => "A value does not have the type that its place needs",
        "7364" => "A declaration has more or fewer variables than values",
        "6359" | "5992" => "A returned value does not fit the return type",
        "6777" => "A `return` lacks its value",
        "1080" => "The two branches of a conditional have no common type",
        "2271" | "7366" => "An operator does not take these operands",
        "4907" => "An operator does not take this operand",
        "9640" => "A value cannot be converted to this type",
        "7398" => "A conversion needs a payable address",
        "9862" => "Ether is sent to an address that is not payable",
        "9961" => "A string is indexed",

        // Calls
        "6160" | "9755" | "2973" => "A call has too many or too few arguments",
        "9553" | "7556" | "9827" | "9977" | "5407" => "An argument has the wrong type",
        "4974" => "A named argument matches no parameter",
        "9322" => "No overload takes these arguments",
        "5704" => "Something that is no function is called",
        "3132" => "An event is raised without `emit`",

        // Declarations
        "6651" => "A data location is missing or wrong",
        "4937" => "A function has no visibility",
        "3656" => "A contract leaves a function unimplemented, and is not `abstract`",
        "3415" => "The constructor of a base gets no arguments",
        "5005" => "The bases of a contract are in an impossible order",
        "9456" => "A function overrides another without `override`",
        "4334" => "A function overrides one that is not `virtual`",
        "4327" => "An `override` does not list all its bases",
        "7792" => "A declaration has `override`, and no base has its like",
        "6480" => "Several bases have a function, and the contract does not choose",
        "6959" => "An override changes the mutability in a way that is not allowed",
        "8961" => "A `view` or `pure` function changes state",
        "2527" => "A `pure` function reads state",
        "5887" => "A function that is not payable reads `msg.value`",

        // Assembly
        "8198" => "A name in assembly is not declared",
        "4619" => "A function in assembly is not declared",
        "7000" => "A call in assembly has too many or too few arguments",
        "6243" => "An instruction does not exist in the chosen EVM version",
        _ => return None,
    })
}
