//! A name for each of solc's error codes that solidx reports or has a fix for. The numbers are solc's, the names ours.

// Syntax.
pub const EXPECTED_TOKEN: u32 = 2314;
pub const EXPECTED_EXPRESSION: u32 = 6933;
pub const EXPECTED_TYPE: u32 = 3546;
pub const EXPECTED_ARRAY_LENGTH: u32 = 5464;
pub const EXPECTED_PARAMETER: u32 = 7591;
pub const EXPECTED_FROM: u32 = 8208;
pub const EXPECTED_CONTRACT: u32 = 3515;
pub const EXPECTED_MEMBER: u32 = 9182;
pub const EXPECTED_TOP_LEVEL_DECLARATION: u32 = 7858;
pub const ILLEGAL_TOKEN: u32 = 8936;
pub const ILLEGAL_TOKEN_IN_PRAGMA: u32 = 6281;
pub const UNARY_PLUS: u32 = 9636;
pub const MISSING_LICENSE: u32 = 1878;
pub const MISSING_PRAGMA: u32 = 3420;
pub const ADDRESS_CHECKSUM: u32 = 9429;

// Attributes that are repeated or misplaced.
pub const REPEATED_MUTABILITY: u32 = 3109;
pub const REPEATED_STATE_MUTABILITY: u32 = 9680;
pub const REPEATED_VIRTUAL: u32 = 6879;
pub const REPEATED_LOCATION: u32 = 3548;
pub const REPEATED_VARIABLE_VISIBILITY: u32 = 4110;
pub const REPEATED_FUNCTION_VISIBILITY: u32 = 9439;
pub const MISPLACED_CONSTANT: u32 = 1788;
pub const MISPLACED_IMMUTABLE: u32 = 8297;
pub const MISPLACED_PAYABLE: u32 = 9106;

// Imports and names.
pub const IMPORT_NOT_FOUND: u32 = 6275;
pub const IMPORTED_NAME_NOT_FOUND: u32 = 2904;
pub const UNDECLARED_NAME: u32 = 7576;
pub const UNDECLARED_PATH: u32 = 7920;
pub const UNDECLARED_IN_USING: u32 = 9589;
pub const UNKNOWN_MEMBER: u32 = 9582;
pub const ADDRESS_MEMBER_ON_CONTRACT: u32 = 3125;
pub const MEMBER_NEEDS_PAYABLE: u32 = 9862;
pub const MEMBER_NEEDS_STORAGE: u32 = 4994;
pub const OWN_CODE: u32 = 7813;
pub const DUPLICATE_NAME: u32 = 2333;
pub const DUPLICATE_FUNCTION: u32 = 1686;
pub const DUPLICATE_EVENT: u32 = 5883;

// Values that do not fit their place.
pub const TYPE_MISMATCH: u32 = 7407;
pub const FRACTION_MISMATCH: u32 = 2326;
pub const INITIALIZER_TYPE: u32 = 9574;
pub const INITIALIZER_FRACTION: u32 = 4486;
pub const INITIALIZER_COUNT: u32 = 7364;
pub const RETURN_TYPE: u32 = 6359;
pub const RETURN_TUPLE_TYPE: u32 = 5992;
pub const RETURN_COUNT: u32 = 8863;
pub const RETURN_TUPLE_COUNT: u32 = 5132;
pub const RETURN_WITHOUT_VALUE: u32 = 6777;
pub const DATA_LOCATION: u32 = 6651;

// Operators and conversions.
pub const BINARY_OPERANDS: u32 = 2271;
pub const COMPOUND_ASSIGNMENT_OPERANDS: u32 = 7366;
pub const UNARY_OPERAND: u32 = 4907;
pub const WRITING_UNARY_OPERAND: u32 = 9767;
pub const NOT_INDEXABLE: u32 = 2614;
pub const STRING_INDEX: u32 = 9961;
pub const CONDITIONAL_BRANCHES: u32 = 1080;
pub const ARRAY_ELEMENTS: u32 = 6378;
pub const INVALID_CONVERSION: u32 = 9640;
pub const CONVERSION_ARGUMENT_COUNT: u32 = 2558;
pub const CONVERSION_NEEDS_PAYABLE: u32 = 7398;
pub const FUNCTION_TO_ADDRESS: u32 = 5030;

// Calls.
pub const NOT_CALLABLE: u32 = 5704;
pub const NO_OVERLOAD: u32 = 9322;
pub const NOT_AN_EVENT: u32 = 9292;
pub const NOT_AN_ERROR: u32 = 1885;
pub const EVENT_WITHOUT_EMIT: u32 = 3132;
pub const ERROR_WITHOUT_REVERT: u32 = 7757;
pub const DUPLICATE_NAMED_ARGUMENT: u32 = 6995;
pub const UNKNOWN_NAMED_ARGUMENT: u32 = 4974;

// The number of arguments.
pub const ARGUMENT_COUNT: u32 = 6160;
pub const MODIFIER_ARGUMENT_COUNT: u32 = 2973;
pub const BASE_ARGUMENT_COUNT: u32 = 7927;
pub const STRUCT_ARGUMENT_COUNT: u32 = 9755;
pub const VARIADIC_ARGUMENT_COUNT: u32 = 9308;
pub const LOW_LEVEL_CALL_WITHOUT_ARGUMENT: u32 = 6138;
pub const LOW_LEVEL_CALL_ARGUMENT_COUNT: u32 = 8922;
pub const HASH_ARGUMENT_COUNT: u32 = 4323;
pub const DECODE_ARGUMENT_COUNT: u32 = 5782;
pub const ENCODE_CALL_ARGUMENT_COUNT: u32 = 6219;
pub const ENCODE_CALL_VALUE_COUNT: u32 = 7788;

// The types of arguments.
pub const ARGUMENT_TYPE: u32 = 9553;
pub const MODIFIER_ARGUMENT_TYPE: u32 = 4649;
pub const BASE_ARGUMENT_TYPE: u32 = 9827;
pub const LOW_LEVEL_CALL_ARGUMENT_TYPE: u32 = 8051;
pub const HASH_ARGUMENT_TYPE: u32 = 7556;
pub const DECODE_ARGUMENT_TYPE: u32 = 1956;
pub const DECODE_NEEDS_TYPES: u32 = 1039;
pub const ENCODE_CALL_NEEDS_FUNCTION: u32 = 5511;
pub const ENCODE_CALL_VALUE_TYPE: u32 = 5407;
pub const PACKED_LITERAL: u32 = 7279;
pub const STRING_CONCAT_ARGUMENT: u32 = 9977;
pub const BYTES_CONCAT_ARGUMENT: u32 = 8015;

// Visibility and state mutability.
pub const MISSING_VISIBILITY: u32 = 4937;
pub const INTERFACE_FUNCTION_NOT_EXTERNAL: u32 = 1560;
pub const OVERRIDE_CHANGES_VISIBILITY: u32 = 9098;
pub const WRITES_STATE: u32 = 8961;
pub const READS_STATE: u32 = 2527;
pub const VALUE_NEEDS_PAYABLE: u32 = 5887;
pub const MODIFIER_VALUE_NEEDS_PAYABLE: u32 = 4006;
pub const RECEIVE_NOT_PAYABLE: u32 = 7793;
pub const MUTABILITY_CAN_BE_RESTRICTED: u32 = 2018;

// Inheritance.
pub const BASE_ORDER: u32 = 5005;
pub const MUST_BE_ABSTRACT: u32 = 3656;
pub const MISSING_BASE_ARGUMENTS: u32 = 3415;
pub const CONFLICTING_BASE_FUNCTIONS: u32 = 6480;
pub const MISSING_OVERRIDE: u32 = 9456;
pub const OVERRIDES_NOTHING: u32 = 7792;
pub const OVERRIDE_LACKS_BASE: u32 = 4327;
pub const OVERRIDE_LISTS_WRONG_BASE: u32 = 2353;
pub const OVERRIDE_CHANGES_MUTABILITY: u32 = 6959;
pub const BASE_NOT_VIRTUAL: u32 = 4334;
pub const BODILESS_FUNCTION_NOT_VIRTUAL: u32 = 5424;
pub const BODILESS_MODIFIER_NOT_VIRTUAL: u32 = 8063;

// Code that has no effect.
pub const UNUSED_LOCAL: u32 = 2072;
pub const UNUSED_PARAMETER: u32 = 5667;
pub const UNREACHABLE_CODE: u32 = 5740;

// What earlier versions had.
pub const REMOVED_NOW: u32 = 7359;
pub const REMOVED_SHA3: u32 = 3557;
pub const REMOVED_SUICIDE: u32 = 8050;
pub const REMOVED_MSG_GAS: u32 = 1400;
pub const REMOVED_BLOCK_BLOCKHASH: u32 = 8113;
pub const REMOVED_CALLCODE: u32 = 2256;
pub const REMOVED_THROW: u32 = 4538;
pub const REMOVED_YEARS: u32 = 4820;

// Members that the EVM version lacks.
pub const EVM_LACKS_STATICCALL: u32 = 5052;
pub const EVM_LACKS_CODEHASH: u32 = 7598;
pub const EVM_LACKS_CHAINID: u32 = 3081;
pub const EVM_LACKS_BASEFEE: u32 = 5921;
pub const EVM_LACKS_BLOBBASEFEE: u32 = 1006;

// Assembly.
pub const YUL_EXPECTED_EXPRESSION: u32 = 1856;
pub const YUL_EXPECTED_STATEMENT: u32 = 6913;
pub const YUL_ILLEGAL_TOKEN: u32 = 1465;
pub const YUL_DECLARES_INSTRUCTION: u32 = 5568;
pub const YUL_ASSIGNS_INSTRUCTION: u32 = 6272;
pub const YUL_UNDECLARED_VARIABLE: u32 = 8198;
pub const YUL_UNDECLARED_FUNCTION: u32 = 4619;
pub const YUL_LOCAL_OUT_OF_REACH: u32 = 6578;
pub const YUL_ARGUMENT_COUNT: u32 = 7000;

// Instructions that the EVM version lacks.
pub const YUL_LACKS_RETURNDATACOPY: u32 = 7756;
pub const YUL_LACKS_RETURNDATASIZE: u32 = 4778;
pub const YUL_LACKS_STATICCALL: u32 = 1503;
pub const YUL_LACKS_SHIFTS: u32 = 6612;
pub const YUL_LACKS_CREATE2: u32 = 6166;
pub const YUL_LACKS_EXTCODEHASH: u32 = 7110;
pub const YUL_LACKS_CHAINID: u32 = 1561;
pub const YUL_LACKS_SELFBALANCE: u32 = 7721;
pub const YUL_LACKS_BASEFEE: u32 = 5430;
pub const YUL_LACKS_BLOBBASEFEE: u32 = 6679;
pub const YUL_LACKS_BLOBHASH: u32 = 8314;
pub const YUL_LACKS_MCOPY: u32 = 7755;
pub const YUL_LACKS_TRANSIENT_STORAGE: u32 = 6243;
