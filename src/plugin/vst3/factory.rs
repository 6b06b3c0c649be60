//! Describes the one class, and makes instances of it.

use super::instance::Instance;
use super::{interface, lock, query, store};
use crate::plugin::Ripieno;
use nice_plug::wrapper::vst3::PluginInfo;
use std::ffi::c_void;
use std::ptr;
use std::sync::Mutex;
use vst3::Steinberg::Linux::IRunLoop;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComWrapper};

pub struct Factory {
    info: PluginInfo,
    /// A Linux host may offer one here that outlasts any window.
    run_loop: Mutex<Option<ComPtr<IRunLoop>>>,
}

impl Factory {
    pub fn new() -> Self {
        Self {
            info: PluginInfo::for_plugin::<Ripieno>(),
            run_loop: Mutex::default(),
        }
    }
}

impl Class for Factory {
    type Interfaces = (IPluginFactory3,);
}

/// # Safety
/// `place` is null or can be written.
unsafe fn answer<T>(index: i32, place: *mut T, description: T) -> tresult {
    if index != 0 || place.is_null() {
        return kInvalidArgument;
    }
    unsafe { place.write(description) };
    kResultOk
}

impl IPluginFactoryTrait for Factory {
    unsafe fn getFactoryInfo(&self, place: *mut PFactoryInfo) -> tresult {
        unsafe { answer(0, place, self.info.create_factory_info()) }
    }

    unsafe fn countClasses(&self) -> i32 {
        1
    }

    unsafe fn getClassInfo(&self, index: i32, place: *mut PClassInfo) -> tresult {
        unsafe { answer(index, place, self.info.create_class_info()) }
    }

    unsafe fn createInstance(
        &self,
        class: FIDString,
        wanted: FIDString,
        place: *mut *mut c_void,
    ) -> tresult {
        // Hosts go by the pointer as well as by the result, so every refusal leaves it null.
        if unsafe { answer(0, place, ptr::null_mut()) } != kResultOk || wanted.is_null() {
            return kInvalidArgument;
        }
        // SAFETY: both IDs are 16 bytes long.
        let class = unsafe { class.cast::<[u8; 16]>().as_ref() };
        if class != Some(self.info.cid) {
            return kNoInterface;
        }
        let run_loop = lock(&self.run_loop).clone();
        let instance = interface::<FUnknown>(&ComWrapper::new(Instance::new(run_loop)));
        let object = instance.as_ptr();
        unsafe { ((*(*object).vtbl).queryInterface)(object, wanted.cast(), place) }
    }
}

impl IPluginFactory2Trait for Factory {
    unsafe fn getClassInfo2(&self, index: i32, place: *mut PClassInfo2) -> tresult {
        unsafe { answer(index, place, self.info.create_class_info_2()) }
    }
}

impl IPluginFactory3Trait for Factory {
    unsafe fn getClassInfoUnicode(&self, index: i32, place: *mut PClassInfoW) -> tresult {
        unsafe { answer(index, place, self.info.create_class_info_unicode()) }
    }

    unsafe fn setHostContext(&self, context: *mut FUnknown) -> tresult {
        store(&self.run_loop, unsafe { query(context) });
        kResultOk
    }
}
