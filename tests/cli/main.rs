//! Tests that run the real binary. They form one crate, so that it is linked once.
