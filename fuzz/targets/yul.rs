#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| solidx_fuzz::yul(text));
