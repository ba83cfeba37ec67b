// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

import {Fee, ITill} from "@base/Base.sol";

contract Till is ITill {
    using Fee for uint256;

    mapping(address payer => uint256) public paid;

    /// @inheritdoc ITill
    function pay(uint256 amount) external {
        paid[msg.sender] += amount.add();
    }
}
