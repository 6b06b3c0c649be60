//! Keeps the plugin's code in memory for as long as the host runs.
//!
//! A host may unload the library as soon as its last instance is gone. But a file dialog's threads
//! cannot be stopped or joined, Learn may need some seconds more, and a window's thread may be
//! stuck in a graphics driver. Only the editor starts such work, so the library is pinned when a
//! window first opens.

use std::ffi::c_void;

/// Cannot be undone, so a scan or a render without the editor does not call it.
pub fn keep_library_loaded() {
    keep_loaded(keep_library_loaded as *const c_void);
}

/// The library that holds this address. In a program's own code it does nothing.
#[cfg(unix)]
fn keep_loaded(address: *const c_void) {
    // SAFETY: zeros are a valid answer, and the name in a true one is a C string. `RTLD_NOLOAD`
    // runs no code. The handle is never closed.
    unsafe {
        let mut library: libc::Dl_info = std::mem::zeroed();
        if libc::dladdr(address, &mut library) != 0 {
            let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
            libc::dlopen(library.dli_fname, flags);
        }
    }
}

/// `tests/platforms/editor.py` tries this on the real library.
#[cfg(windows)]
fn keep_loaded(address: *const c_void) {
    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_PIN, GetModuleHandleExW,
    };
    let flags = GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN;
    // SAFETY: with these flags the address is only looked up, and the handle goes to a temporary.
    unsafe { GetModuleHandleExW(flags, address.cast(), &mut std::ptr::null_mut()) };
}

/// The tests are no library, so one of glibc's that nothing else loads stands in.
#[cfg(all(test, target_os = "linux", target_env = "gnu"))]
mod tests {
    use super::*;

    #[test]
    fn a_library_that_is_kept_outlasts_its_unloading() {
        let name = c"libBrokenLocale.so.1".as_ptr();
        // SAFETY: the names are C strings, and none of the library's code is called.
        let is_there_after_unloading = |is_kept| unsafe {
            let library = libc::dlopen(name, libc::RTLD_LAZY);
            assert!(!library.is_null());
            if is_kept {
                keep_loaded(libc::dlsym(library, c"__ctype_get_mb_cur_max".as_ptr()));
            }
            libc::dlclose(library);
            !libc::dlopen(name, libc::RTLD_LAZY | libc::RTLD_NOLOAD).is_null()
        };
        assert_eq!([false, true].map(is_there_after_unloading), [false, true]);
    }
}
