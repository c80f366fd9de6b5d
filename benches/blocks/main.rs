//! How much of gcc a generator reaches, beside Csmith: the basic blocks of `cc1` that run in a
//! fixed amount of that compiler's own CPU time.
//!
//!     cargo bench --bench blocks [-- GRAMMAR... -O2]
//!
//! It needs Linux on x86-64, gcc, objdump, and csmith with its headers.

#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
#[path = "../support/processes.rs"]
mod processes;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod reach;
#[cfg(all(target_os = "linux", target_arch = "x86_64"))]
mod tracer;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    #[cfg(all(target_os = "linux", target_arch = "x86_64"))]
    return reach::compare();
    #[cfg(not(all(target_os = "linux", target_arch = "x86_64")))]
    Err("this benchmark needs Linux on x86-64".into())
}
