// SPDX-License-Identifier: MIT
pragma solidity ^0.8.0;

interface ITill {
    /// @notice Takes a payment.
    /// @param amount How much
    function pay(uint256 amount) external;
}

library Fee {
    function add(uint256 price) internal pure returns (uint256) {
        return price + 1;
    }
}
