//! The Linux board is C. This file is here to link it with the crate that holds WAMR.
#![no_main]

extern crate wamrx_sys;
