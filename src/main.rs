//! The `simatrix` command. Its code is in the library's module `cli`, so that the Python package
//! can run it too.

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn trim_the_heap() {
    let at_once = true;
    // SAFETY: this touches only memory that has been freed, and any thread may call it at any time.
    unsafe { libmimalloc_sys::mi_collect(at_once) };
}

fn main() {
    simatrix_base::heap::trim_with(trim_the_heap);
    simatrix::cli::main()
}
