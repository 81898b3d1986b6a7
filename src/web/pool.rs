//! A few workers, shared by every playground and every call on a page. A worker ends when nothing holds it.

use std::cell::{Cell, RefCell};
use std::rc::{Rc, Weak};

use js_sys::Function;
use wasm_bindgen::prelude::*;

use super::message;
use crate::app::messages::ToWorker;

/// Two let a slow method and a quick one run side by side even on one core.
const WORKERS: std::ops::RangeInclusive<usize> = 2..=4;

#[wasm_bindgen]
extern "C" {
    /// The way to a server, wherever `www/js/program.js` could start one.
    type Link;

    #[wasm_bindgen(method)]
    fn send(this: &Link, message: JsValue);

    #[wasm_bindgen(method)]
    fn close(this: &Link);
}

struct Pool {
    connect: Function,
    size: usize,
    workers: Vec<Weak<Worker>>,
    channels_opened: u32,
}

thread_local! {
    static POOL: RefCell<Option<Pool>> = const { RefCell::new(None) };
}

/// Says how to start a worker, and how many cores there are for them.
#[wasm_bindgen]
pub fn set_up(connect: Function, cores: usize) {
    let size = cores.clamp(*WORKERS.start(), *WORKERS.end());
    POOL.set(Some(Pool { connect, size, workers: Vec::new(), channels_opened: 0 }));
}

/// Gets each reply, and `None` if the worker dies.
type Listener = Rc<dyn Fn(Option<JsValue>)>;

struct Worker {
    link: Link,
    listeners: RefCell<Vec<(u32, Listener)>>,
    is_dead: Cell<bool>,
    _callbacks: [Closure<dyn Fn(JsValue)>; 2],
}

impl Worker {
    fn start(connect: &Function) -> Rc<Self> {
        Rc::new_cyclic(|this: &Weak<Self>| {
            let callback = |react: fn(&Self, JsValue)| {
                let this = this.clone();
                Closure::new(move |message| this.upgrade().map_or((), |worker| react(&worker, message)))
            };
            let callbacks = [callback(Self::deliver), callback(|worker, _| worker.kill())];
            let link = connect.call2(&JsValue::NULL, callbacks[0].as_ref(), callbacks[1].as_ref()).unwrap_throw();
            Self {
                link: link.unchecked_into(),
                listeners: RefCell::default(),
                is_dead: Cell::new(false),
                _callbacks: callbacks,
            }
        })
    }

    fn channels(&self) -> usize {
        self.listeners.borrow().len()
    }

    fn deliver(&self, addressed: JsValue) {
        let (channel, reply) = message::open(addressed);
        let listener = self.listeners.borrow().iter().find(|(other, _)| *other == channel).map(|found| found.1.clone());
        if let Some(listener) = listener {
            listener(Some(reply));
        }
    }

    fn kill(&self) {
        self.is_dead.set(true);
        self.link.close();
        for (_, listener) in &self.listeners.take() {
            listener(None);
        }
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        self.link.close();
    }
}

/// A line of messages to one worker, which does the work of all its channels in turn.
pub struct Channel {
    number: u32,
    worker: Rc<Worker>,
}

impl Channel {
    /// Work that may have killed a worker should be `alone` in the next, so that it takes no other with it.
    pub fn open(alone: bool, listener: impl Fn(Option<JsValue>) + 'static) -> Self {
        POOL.with_borrow_mut(|pool| {
            let pool = pool.as_mut().expect("the program is set up first");
            pool.workers.retain(|worker| worker.upgrade().is_some_and(|worker| !worker.is_dead.get()));
            let quietest = pool.workers.iter().filter_map(Weak::upgrade).min_by_key(|worker| worker.channels());
            let is_suited = |worker: &Rc<Worker>| !alone && (worker.channels() == 0 || pool.workers.len() >= pool.size);
            let worker = quietest.filter(is_suited).unwrap_or_else(|| {
                let worker = Worker::start(&pool.connect);
                if !alone {
                    pool.workers.push(Rc::downgrade(&worker));
                }
                worker
            });
            pool.channels_opened += 1;
            worker.listeners.borrow_mut().push((pool.channels_opened, Rc::new(listener)));
            Self { number: pool.channels_opened, worker }
        })
    }

    pub fn send(&self, to_worker: &ToWorker) {
        self.worker.link.send(message::address(self.number, &message::to_js(to_worker)));
    }

    /// Closes the channel, and leaves its worker ready for others.
    pub fn into_spare(self) -> Spare {
        Spare { _worker: self.worker.clone() }
    }

    /// Ends a worker that has fallen silent, and tells all its channels.
    pub fn kill_worker(self) {
        self.worker.kill();
    }
}

/// Keeps a worker alive that may have no channel.
pub struct Spare {
    _worker: Rc<Worker>,
}

impl Drop for Channel {
    fn drop(&mut self) {
        self.worker.listeners.borrow_mut().retain(|(channel, _)| *channel != self.number);
        if !self.worker.is_dead.get() {
            self.send(&ToWorker::Close);
        }
    }
}
