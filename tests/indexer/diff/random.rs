//! Random layouts with random edits, against upgrades-core.

use super::judge::judge;
use fastrand::Rng;

const SEED: u64 = 1;
const PAIRS: usize = 250;

const VALUES: [&str; 12] =
    ["bool", "uint8", "uint64", "uint128", "uint256", "int256", "address", "bytes4", "bytes32", "E", "V", "string"];

#[derive(Clone)]
struct Field {
    tag: String,
    ty: String,
    name: String,
}

/// The fields of `S0`, of `S1`, of a namespace, of a base and of the contract. Each list may hold the structs before it.
#[derive(Clone)]
struct Layout {
    lists: [Vec<Field>; 5],
    members: Vec<String>,
}

const FIRST_CONTRACT: usize = 3;

struct Maker {
    rng: Rng,
    names: u32,
}

impl Maker {
    fn name(&mut self) -> String {
        self.names += 1;
        format!("v{}", self.names)
    }

    fn ty(&mut self, structs: usize, depth: u32) -> String {
        match self.rng.u8(..if depth == 0 { 7 } else { 10 }) {
            5 | 6 if structs > 0 => format!("S{}", self.rng.usize(..structs.min(2))),
            7 => format!(
                "mapping({} => {})",
                self.rng.choice(["address", "uint256", "E"]).unwrap(),
                self.ty(structs, depth - 1)
            ),
            8 => format!("{}[]", self.ty(structs, depth - 1)),
            9 => format!("{}[{}]", self.ty(structs, depth - 1), self.rng.u8(1..5)),
            _ => self.rng.choice(VALUES).unwrap().into(),
        }
    }

    fn field(&mut self, list: usize) -> Field {
        Field { tag: String::new(), ty: self.ty(list, 2), name: self.name() }
    }

    fn layout(&mut self) -> Layout {
        let lists = std::array::from_fn(|list| {
            let mut fields: Vec<Field> = (0..self.rng.u8(2..5)).map(|_| self.field(list)).collect();
            if list >= FIRST_CONTRACT && self.rng.bool() {
                fields.push(Field { tag: String::new(), ty: "uint256[9]".into(), name: format!("__gap_{list}") });
            }
            fields
        });
        Layout { lists, members: (0..3).map(|_| self.name()).collect() }
    }

    fn edit(&mut self, layout: &mut Layout) {
        let list = self.rng.usize(..layout.lists.len());
        let fields = &mut layout.lists[list];
        let count = fields.iter().take_while(|it| !it.name.starts_with("__gap")).count();
        let at = self.rng.usize(..count);
        let other = self.rng.usize(..count);
        let may_tag = list >= FIRST_CONTRACT && fields[at].tag.is_empty() && self.rng.bool();
        match self.rng.u8(..10) {
            0 => fields.insert(at, self.field(list)),
            1 if count > 1 => drop(fields.remove(at)),
            2 => fields.swap(at, other),
            3 => {
                if may_tag {
                    fields[at].tag = format!("/// @custom:oz-retyped-from {}", fields[at].ty);
                }
                fields[at].ty = self.ty(list, 1);
            }
            4 => {
                if may_tag {
                    fields[at].tag = format!("/// @custom:oz-renamed-from {}", fields[at].name);
                }
                fields[at].name = self.name();
            }
            5 => layout.members.insert(self.rng.usize(1..=layout.members.len()), self.name()),
            _ => {
                fields.insert(count, self.field(list));
                if let Some(gap) = fields.get_mut(count + 1) {
                    gap.ty = format!("uint256[{}]", self.rng.choice([7, 8, 8, 8, 9]).unwrap());
                }
            }
        }
    }
}

impl Layout {
    fn text(&self) -> String {
        let declare = |it: &Field| format!("{}\n{} {}; ", it.tag, it.ty, it.name);
        let [s0, s1, namespace, base, own] = self.lists.each_ref().map(|it| it.iter().map(declare).collect::<String>());
        format!(
            "enum E {{ {} }} type V is uint96;\nstruct S0 {{ {s0} }}\nstruct S1 {{ {s1} }}\nabstract contract B {{ {base} }}\n\
             contract $C is B {{\n/// @custom:storage-location erc7201:a.b\nstruct N {{ {namespace} }}\n{own} }}",
            self.members.join(", ")
        )
    }
}

#[test]
fn verdicts_agree_with_upgrades_core() {
    let mut maker = Maker { rng: Rng::with_seed(SEED), names: 0 };
    let mut pair = |_| {
        let old = maker.layout();
        let mut new = old.clone();
        (0..maker.rng.u8(1..3)).for_each(|_| maker.edit(&mut new));
        (old.text(), new.text())
    };
    let pairs: Vec<_> = (0..PAIRS).map(&mut pair).collect();
    let mut passed = 0;
    let mut refused = 0;
    let mut warned = 0;
    let mut wrong = String::new();
    for ((old, new), verdict) in pairs.iter().zip(judge(&pairs)) {
        match (verdict.upgrades_core_passes, verdict.breaking.is_empty()) {
            (true, true) if !verdict.has_moved => passed += 1,
            (false, false) => refused += 1,
            (false, true) if !verdict.has_moved && !verdict.warnings.is_empty() => warned += 1,
            (theirs, _) => {
                wrong += &format!("\n\nupgrades-core passes: {theirs}, solidx: {:?}\n{old}\n\n{new}", verdict.breaking)
            }
        }
    }
    println!("both pass {passed}, both refuse {refused}, solidx only warns of {warned}");
    assert!(wrong.is_empty(), "{wrong}");
    assert!(passed > PAIRS / 5 && refused > PAIRS / 5, "the edits are too one-sided");
}
