//! The host's side of VST3: the objects that it lends to the plugin.

use std::cell::RefCell;
use std::ffi::c_void;
use std::io::{Cursor, Read, Seek, SeekFrom, Write};
use std::sync::Mutex;
use std::thread::{self, ThreadId};
use vst3::Steinberg::Linux::*;
use vst3::Steinberg::Vst::*;
use vst3::Steinberg::*;
use vst3::{Class, ComPtr, ComRef, ComWrapper, Interface};

/// Valid for as long as `object` lives.
pub fn lend<I: Interface>(object: &ComWrapper<impl Class>) -> *mut I {
    object.as_com_ref().unwrap().as_ptr()
}

/// Notes each call as a letter: `b`, `s` and `e` for an edit's begin, set and end, `l` for a new
/// latency and `d` for an unsaved change. A capital is a call on another thread than the host's own.
pub struct Handler {
    ui_thread: ThreadId,
    pub heard: Mutex<String>,
    /// If given, it is reactivated within the call that asks for that, and a `+` notes success.
    pub to_restart: Mutex<Option<ComPtr<IComponent>>>,
}

impl Handler {
    pub fn new() -> Self {
        Self {
            ui_thread: thread::current().id(),
            heard: Mutex::default(),
            to_restart: Mutex::default(),
        }
    }

    fn hear(&self, mut letter: char) -> tresult {
        if thread::current().id() != self.ui_thread {
            letter.make_ascii_uppercase();
        }
        self.heard.lock().unwrap().push(letter);
        kResultOk
    }
}

impl Class for Handler {
    type Interfaces = (IComponentHandler, IComponentHandler2);
}

impl IComponentHandler2Trait for Handler {
    unsafe fn setDirty(&self, is_dirty: TBool) -> tresult {
        self.hear(if is_dirty != 0 { 'd' } else { '?' })
    }

    unsafe fn requestOpenEditor(&self, _name: FIDString) -> tresult {
        self.hear('?')
    }

    unsafe fn startGroupEdit(&self) -> tresult {
        self.hear('?')
    }

    unsafe fn finishGroupEdit(&self) -> tresult {
        self.hear('?')
    }
}

impl IComponentHandlerTrait for Handler {
    unsafe fn beginEdit(&self, _id: ParamID) -> tresult {
        self.hear('b')
    }

    unsafe fn performEdit(&self, _id: ParamID, _value: f64) -> tresult {
        self.hear('s')
    }

    unsafe fn endEdit(&self, _id: ParamID) -> tresult {
        self.hear('e')
    }

    unsafe fn restartComponent(&self, reasons: i32) -> tresult {
        let is_latency = reasons == RestartFlags_::kLatencyChanged;
        self.hear(if is_latency { 'l' } else { '?' });
        let component = self.to_restart.lock().unwrap().take();
        if let Some(component) = component {
            let results = [0, 1].map(|is_active| unsafe { component.setActive(is_active) });
            self.hear(if results == [kResultOk; 2] { '+' } else { '-' });
        }
        kResultOk
    }
}

/// A window's frame, with the run loop that Linux hosts offer.
#[derive(Default)]
pub struct Frame {
    pub watched: RefCell<Vec<(ComPtr<IEventHandler>, FileDescriptor)>>,
    /// Which view has asked for which size.
    pub resizes: RefCell<Vec<(*mut IPlugView, (u32, u32))>>,
}

impl Frame {
    /// One turn of the run loop.
    #[cfg(target_os = "linux")]
    pub fn turn(&self) {
        let watched = self.watched.borrow().clone();
        for (handler, fd) in watched {
            let (events, revents) = (libc::POLLIN, 0);
            if unsafe {
                libc::poll(
                    &mut libc::pollfd {
                        fd,
                        events,
                        revents,
                    },
                    1,
                    0,
                )
            } > 0
            {
                unsafe { handler.onFDIsSet(fd) };
            }
        }
    }
}

impl Class for Frame {
    type Interfaces = (IPlugFrame, IRunLoop);
}

impl IPlugFrameTrait for Frame {
    unsafe fn resizeView(&self, view: *mut IPlugView, size: *mut ViewRect) -> tresult {
        let ViewRect { right, bottom, .. } = unsafe { *size };
        (self.resizes.borrow_mut()).push((view, (right as u32, bottom as u32)));
        unsafe { ComRef::from_raw(view).unwrap().onSize(size) }
    }
}

impl IRunLoopTrait for Frame {
    unsafe fn registerEventHandler(&self, handler: *mut IEventHandler, descriptor: i32) -> tresult {
        let handler = unsafe { ComRef::from_raw(handler) }.unwrap().to_com_ptr();
        self.watched.borrow_mut().push((handler, descriptor));
        kResultOk
    }

    unsafe fn unregisterEventHandler(&self, handler: *mut IEventHandler) -> tresult {
        (self.watched.borrow_mut()).retain(|(watched, _)| watched.as_ptr() != handler);
        kResultOk
    }

    unsafe fn registerTimer(&self, _: *mut ITimerHandler, _: TimerInterval) -> tresult {
        kNotImplemented
    }

    unsafe fn unregisterTimer(&self, _: *mut ITimerHandler) -> tresult {
        kNotImplemented
    }
}

#[derive(Default)]
pub struct Stream(pub RefCell<Cursor<Vec<u8>>>);

impl Class for Stream {
    type Interfaces = (IBStream,);
}

/// A caller that does not want the answer passes null.
unsafe fn answer<T>(place: *mut T, value: T) -> tresult {
    if !place.is_null() {
        unsafe { place.write(value) };
    }
    kResultOk
}

impl IBStreamTrait for Stream {
    unsafe fn read(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let mut bytes = vec![0; length as usize];
        let count = self.0.borrow_mut().read(&mut bytes).unwrap();
        unsafe {
            buffer.cast::<u8>().copy_from(bytes.as_ptr(), count);
            answer(done, count as i32)
        }
    }

    unsafe fn write(&self, buffer: *mut c_void, length: i32, done: *mut i32) -> tresult {
        let bytes = unsafe { std::slice::from_raw_parts(buffer.cast(), length as usize) };
        self.0.borrow_mut().write_all(bytes).unwrap();
        unsafe { answer(done, length) }
    }

    unsafe fn seek(&self, offset: i64, mode: i32, position: *mut i64) -> tresult {
        let from = [
            SeekFrom::Start(offset as u64),
            SeekFrom::Current(offset),
            SeekFrom::End(offset),
        ];
        let reached = self.0.borrow_mut().seek(from[mode as usize]).unwrap();
        unsafe { answer(position, reached as i64) }
    }

    unsafe fn tell(&self, position: *mut i64) -> tresult {
        unsafe { answer(position, self.0.borrow().position() as i64) }
    }
}

/// A parameter takes a value from 0 to 1 at a frame.
pub type Point = (ParamID, usize, f64);

/// A block's automation.
pub struct Automation(Vec<ComWrapper<Queue>>);

impl Automation {
    pub fn new(mut points: Vec<Point>) -> Self {
        points.sort_by_key(|(id, ..)| *id);
        let queues = points.chunk_by(|one, other| one.0 == other.0);
        Self(Vec::from_iter(
            queues.map(|points| ComWrapper::new(Queue(points.to_vec()))),
        ))
    }
}

impl Class for Automation {
    type Interfaces = (IParameterChanges,);
}

impl IParameterChangesTrait for Automation {
    unsafe fn getParameterCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getParameterData(&self, index: i32) -> *mut IParamValueQueue {
        lend(&self.0[index as usize])
    }

    unsafe fn addParameterData(&self, _: *const ParamID, _: *mut i32) -> *mut IParamValueQueue {
        std::ptr::null_mut()
    }
}

/// The points of one parameter.
struct Queue(Vec<Point>);

impl Class for Queue {
    type Interfaces = (IParamValueQueue,);
}

impl IParamValueQueueTrait for Queue {
    unsafe fn getParameterId(&self) -> ParamID {
        self.0[0].0
    }

    unsafe fn getPointCount(&self) -> i32 {
        self.0.len() as i32
    }

    unsafe fn getPoint(&self, index: i32, frame: *mut i32, value: *mut f64) -> tresult {
        let point = self.0[index as usize];
        unsafe { (*frame, *value) = (point.1 as i32, point.2) };
        kResultOk
    }

    unsafe fn addPoint(&self, _frame: i32, _value: f64, _index: *mut i32) -> tresult {
        kNotImplemented
    }
}
