//! A small project with many variants, and seeded random edits that lead from one to another.
//!
//! `«a¦b¦c»` is a place that reads `a` at first, and that an edit can change to `b` or `c`. A repeated choice is likelier,
//! and a file whose text is empty does not exist. The places are such that an edit in one file changes the names, types,
//! slots, effects and documentation of the others.

use fastrand::Rng;
use std::path::Path;

const FILES: [(&str, &str); 6] = [
    ("src/Gone.sol", "«¦uint256 constant SIZE = 9;\n»"),
    (
        "src/Types.sol",
        "«¦// A comment that moves é everything.\n»pragma solidity ^0.8.20;
uint256 constant SIZE = «2¦40»;
/// @notice «An order.¦A purchase.»
struct Order { «¦address buyer; »«uint256¦uint8» price; bool paid; }
function fee(uint256 «amount¦gross») pure returns («uint256¦uint8») { return «1¦2»; }
library Orders {
    function settle(Order storage order) internal { «order.paid = true;¦order.price = 0;¦order.paid;» }
}
",
    ),
    (
        "src/Other.sol",
        "pragma solidity ^0.8.20;
uint256 constant SIZE = 7;
struct Order { bool paid; uint128 price; }
function fee(uint256 «base¦net») pure returns (uint256) { return 3; }
",
    ),
    (
        "src/Base.sol",
        "pragma solidity ^0.8.20;
import {Order, SIZE, fee} from '«./Types.sol¦./Other.sol»';
«import {Orders} from './Types.sol';¦import {Orders, fee as cut} from './Types.sol';¦»
abstract contract Base {
    «¦uint128 spare;»
    uint256[SIZE] history;
    «uint256 public¦uint256 internal¦bool public» total;
    address owner = «address(0)¦msg.sender»;
    uint256 immutable born = «7¦block.number»;
    Order last;
    /// @notice «Pays.¦Pays in full.»
    function pay(uint256 «amount¦sum») public virtual {
        «record(1);¦require(msg.sender == owner); record(2);¦uint256 total = 1; total;¦»
    }
    function «record¦record¦note»(uint256 «value¦entry») internal «¦view »{ «total;¦owner = msg.sender;¦history[0] = 1;» }
    «¦function record(bool flag) internal {}¦function fee(uint256 local) internal pure returns (uint256) {}»
}
",
    ),
    (
        "src/Till.sol",
        "pragma solidity ^0.8.20;
import {Base, Order, Orders, fee} from './Base.sol';
import {SIZE} from '«./Types.sol¦./Other.sol¦./Gone.sol¦./Gone.sol»';
contract Till is Base {
    «using Orders for Order;¦»
    Order open;
    «¦uint256 stock;»
    «/// @inheritdoc Base¦/// @notice Rings up.¦»
    function pay(uint256 count) public «override¦virtual override» {
        «super.pay(count);¦record(count);¦open.settle();¦record(count»
    }
    function age() external «pure¦view» returns (uint256) { return born + «fee(4)¦stock¦open.price»; }
    function «ring¦chime»(uint256 «times¦rounds») public { «¦/* twice */ »pay(5); last.price = 6; }
    function close() external { ring(1); record(8); stock; }
    // Each of these is valid in only some variants of the other files, whatever happens to this one.
    function a() external { total = 1; }
    function b() external { record({value: 1}); }
    function c() external { spare = 1; }
    function d() external { last.buyer = msg.sender; }
    function e() external { last.price = 300; }
    function f() external { history[5] = 1; }
    function g() external pure returns (uint256) { return born + fee({amount: 1}); }
}
",
    ),
    (
        "test/Shop.sol",
        "pragma solidity ^0.8.20;
«import '../src/Till.sol';¦import {Till, Order} from '../src/Till.sol';»
contract Shop is Till {
    Order held;
    function sell(Till till) public {
        till.ring(9); till.pay(«1¦SIZE¦fee(2)»);
        «held.price = till.total();¦record(3);¦held.paid = last.paid;»
    }
}
",
    ),
];

/// Text that is fixed has one choice.
#[derive(Clone)]
struct Place {
    choices: Vec<&'static str>,
    chosen: usize,
}

#[derive(Clone)]
pub struct File {
    pub path: &'static str,
    places: Vec<Place>,
}

pub fn files() -> Vec<File> {
    let file = |(path, template): (&'static str, &'static str)| {
        let places = template.split(['«', '»']).map(|part| Place { choices: part.split('¦').collect(), chosen: 0 });
        File { path, places: places.collect() }
    };
    FILES.map(file).into()
}

impl File {
    pub fn text(&self) -> String {
        self.places.iter().map(|place| place.choices[place.chosen]).collect()
    }

    pub fn exists(&self) -> bool {
        !self.text().is_empty()
    }

    pub fn write(&self, root: &Path) {
        let file = root.join(self.path);
        if self.exists() {
            std::fs::create_dir_all(file.parent().unwrap()).unwrap();
            std::fs::write(file, self.text()).unwrap();
        } else if file.exists() {
            std::fs::remove_file(file).unwrap();
        }
    }

    /// The positions of the places that can be edited.
    pub fn variable_places(&self) -> Vec<usize> {
        (0..self.places.len()).filter(|&position| self.places[position].choices.len() > 1).collect()
    }

    /// Changes one of those, and says how.
    pub fn edit(&mut self, position: usize, random: &mut Rng) -> String {
        let place = &mut self.places[position];
        let old = place.choices[place.chosen];
        while place.choices[place.chosen] == old {
            place.chosen = random.usize(..place.choices.len());
        }
        format!("{}: {old:?} to {:?}", self.path, place.choices[place.chosen])
    }
}

/// A few seeds, or as many as `SOLIDX_SEEDS` says.
pub fn seeds() -> std::ops::Range<u64> {
    0..std::env::var("SOLIDX_SEEDS").map_or(2, |count| count.parse().unwrap())
}
