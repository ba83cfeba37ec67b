// SPDX-License-Identifier: MIT OR Apache-2.0
pragma solidity ^0.8.29;

uint256 constant WIDTH = 3;

type Price is uint96;

enum Side {
    Buy,
    Sell
}

struct Small {
    uint8 a;
}

struct Tree {
    uint128 weight;
    Small small;
    Tree[] children;
    mapping(uint256 => Tree) named;
    uint64[5] marks;
    bool leaf;
}

interface IToken {}

contract Packed {
    uint8 a;
    uint248 fillsTheSlot;
    uint128 b;
    uint136 doesNotFit;
    uint256 constant TAKES_NONE = 1;
    address immutable takesNone = address(0);
    bool c;
    bytes3 d;
    Price price;
    Side side;
    IToken token;
    address payable payee;
    function() internal inner;
    function() external outer;
    int24 tick;
}

contract Wide {
    uint8 before;
    Small small;
    uint8 afterStruct;
    uint8[2] pair;
    uint8 afterArray;
    uint96[WIDTH * 2 + 1] twoToASlot;
    uint8[33][2] nested;
    Small[WIDTH] smalls;
    Tree tree;
    string text;
    bytes data;
    uint8[] list;
    mapping(address => uint8) map;
    bool last;
    uint256[2 ** 200] huge;
    bool afterHuge;
}

contract Top {
    uint8 private top;
    uint64 transient lock;
}

contract Left is Top {
    uint16 left;
}

contract Right is Top {
    uint32 right;
    uint256 transient scratch;
}

contract Diamond is Right, Left {
    uint64 bottom;
    bool transient entered;
}

contract Moved is Left layout at 2 ** 255 + 7 {
    uint256 moved;
    address transient caller;
}

struct error {
    uint256 code;
}

contract RareForms {
    function(uint256) hook;
    error last;
    function() external transient next;
    uint256 total;
}
