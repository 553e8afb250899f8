//! The calls into `shim.cpp`.

#![allow(unsafe_code, reason = "this is the boundary with Verilator's C++")]

use super::Module;
use crate::SimError;
use libloading::Library;
use lzwcam_hdl::ports::Pin;
use std::ffi::{c_int, c_void};
use std::sync::Mutex;

/// The same on every run, so that a failure can be repeated.
const POWER_UP_SEED: c_int = 1;

type New = unsafe extern "C" fn(c_int) -> *mut c_void;
type Delete = unsafe extern "C" fn(*mut c_void);
type Clock = unsafe extern "C" fn(*mut c_void, *const Pin, *mut Pin);

/// Verilator's runtime has globals, which making and deleting a model touch.
static RUNTIME: Mutex<()> = Mutex::new(());

/// A running [`Module`].
pub struct Instance<const I: usize, const O: usize> {
    instance: *mut c_void,
    clock: Clock,
    delete: Delete,
}

impl<const I: usize, const O: usize> Instance<I, O> {
    /// Builds the module if it is not in the cache, and powers it up in a random state.
    pub fn new(module: &Module<'_, I, O>) -> Result<Self, SimError> {
        let path = module.library()?;
        let _alone = RUNTIME.lock();
        // SAFETY: the library is our own build of shim.cpp, which gives these symbols these types.
        // It is never unloaded, so the pointers stay good, and so do its thread-local destructors.
        unsafe {
            let library = std::mem::ManuallyDrop::new(Library::new(path)?);
            let clock = *library.get::<Clock>(b"lzwcam_clock")?;
            let delete = *library.get::<Delete>(b"lzwcam_delete")?;
            let instance = library.get::<New>(b"lzwcam_new")?(POWER_UP_SEED);
            Ok(Self { instance, clock, delete })
        }
    }

    /// Applies the inputs, reads the outputs, and then gives a rising edge.
    pub fn clock(&mut self, inputs: &[Pin; I]) -> [Pin; O] {
        let mut outputs = [0; O];
        // SAFETY: the instance is live, and its shim was written for at most I inputs and O outputs.
        unsafe { (self.clock)(self.instance, inputs.as_ptr(), outputs.as_mut_ptr()) };
        outputs
    }
}

impl<const I: usize, const O: usize> Drop for Instance<I, O> {
    fn drop(&mut self) {
        let _alone = RUNTIME.lock();
        // SAFETY: the instance came from `lzwcam_new`, and is not used again.
        unsafe { (self.delete)(self.instance) }
    }
}
