//! Running SQL. Plans are cached by their text, and rows are passed on one at a time as they are
//! made.

use std::cell::RefCell;
use std::ffi::c_int;
use std::rc::Rc;

use pgrx::pg_sys::{self, DestReceiver, Oid, TupleDesc, TupleTableSlot};
use rustc_hash::FxHashMap;

use super::catalog::c_string;
use super::fields::{Row, altered};
use crate::error::{Error, Result, push};
use crate::pg::server::runtime::guarded;
use crate::pg::server::values::datum::Layout;
use crate::pg::server::values::types::Parameter;

const MOST_PLANS: usize = 256;

struct Plan(pg_sys::SPIPlanPtr);

impl Drop for Plan {
    fn drop(&mut self) {
        // SAFETY: the plan was kept, and no query holds it any more.
        unsafe { pg_sys::SPI_freeplan(self.0) };
    }
}

type Plans = FxHashMap<(String, Vec<Oid>), Rc<Plan>>;

thread_local! {
    /// It is leaked, because a thread's values are dropped only after the server has shut down.
    static PLANS: &'static RefCell<Plans> = Box::leak(Box::default());
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u32)]
pub enum Planning {
    /// Once, for any parameters.
    Once = pg_sys::CURSOR_OPT_GENERIC_PLAN,
    /// As the server sees fit.
    Freely = 0,
    /// For each run, with its parameters.
    Always = pg_sys::CURSOR_OPT_CUSTOM_PLAN,
}

/// One statement with its parameters.
pub struct Query<'a> {
    pub sql: String,
    pub parameters: &'a [&'a dyn Parameter],
    pub planning: Planning,
    /// A read-only query sees what the calling statement sees. Any other takes a new snapshot.
    pub is_read_only: bool,
}

impl Query<'_> {
    pub fn run(self) -> Result<()> {
        self.until(|_| Ok(false))
    }

    pub fn all<T>(self, mut read: impl FnMut(&mut Row) -> Result<T>) -> Result<Vec<T>> {
        let mut all = Vec::new();
        self.until(|row| push(&mut all, read(row)?).map(|()| false))?;
        Ok(all)
    }

    pub fn first<T>(self, read: impl FnMut(&mut Row) -> Result<T>) -> Result<Option<T>> {
        Ok(self.all(read)?.into_iter().next())
    }

    pub fn has_row(self) -> Result<bool> {
        Ok(self.first(|_| Ok(()))?.is_some())
    }

    /// For a statement that always has a row.
    pub fn one<T>(self, read: impl FnMut(&mut Row) -> Result<T>) -> Result<T> {
        self.first(read)?.ok_or_else(altered)
    }

    /// Calls `see` with each row, until it returns true. `see` must not run another query.
    pub fn until(self, mut see: impl FnMut(&mut Row) -> Result<bool>) -> Result<()> {
        let Self { sql, parameters, planning, is_read_only } = self;
        let mut receiver =
            Receiver { methods: METHODS, see: &mut see, layouts: Vec::new(), outcome: Ok(()) };
        // SAFETY: the parameters have the plan's types, and live in the connection's memory. An
        // error ends the connection with the transaction or subtransaction.
        let code = unsafe {
            pg_sys::SPI_connect();
            let list = pg_sys::makeParamList(parameters.len() as c_int);
            let pflags = pg_sys::PARAM_FLAG_CONST as u16;
            let slots = (*list).params.as_mut_slice(parameters.len());
            for (slot, parameter) in slots.iter_mut().zip(parameters) {
                let (ptype, value) = parameter.pass();
                let (isnull, value) = (value.is_none(), value.unwrap_or(pg_sys::Datum::null()));
                *slot = pg_sys::ParamExternData { value, isnull, pflags, ptype };
            }
            let plan = plan(sql, slots.iter().map(|slot| slot.ptype).collect(), planning)?;
            let options = pg_sys::SPIExecuteOptions {
                // The server never passes an empty list, and Citus crashes on one.
                params: if parameters.is_empty() { std::ptr::null_mut() } else { list },
                read_only: is_read_only,
                dest: (&raw mut receiver).cast(),
                ..Default::default()
            };
            let code = pg_sys::SPI_execute_plan_extended(plan.0, &options);
            pg_sys::SPI_finish();
            code
        };
        receiver.outcome.and(checked(code))
    }
}

/// Runs statements that take no parameters. Each may depend on the ones before it.
pub fn run_script(sql: &str) -> Result<()> {
    let text = c_string(sql);
    // SAFETY: the text is a C string.
    unsafe {
        pg_sys::SPI_connect();
        let code = pg_sys::SPI_execute(text.as_ptr(), false, 0);
        pg_sys::SPI_finish();
        checked(code)
    }
}

fn checked(code: c_int) -> Result<()> {
    if code < 0 { Err(Error::Misuse("the server could not run a statement")) } else { Ok(()) }
}

/// # Safety
/// There is a connection to SPI.
unsafe fn plan(sql: String, types: Vec<Oid>, planning: Planning) -> Result<Rc<Plan>> {
    let (plans, mut key) = (PLANS.with(|plans| *plans), (sql, types));
    if let Some(known) = plans.borrow().get(&key) {
        return Ok(Rc::clone(known));
    }
    let (text, count) = (c_string(&key.0), key.1.len() as c_int);
    // SAFETY: as the caller promises. The server copies the text and the types.
    let plan = unsafe {
        let plan =
            pg_sys::SPI_prepare_cursor(text.as_ptr(), count, key.1.as_mut_ptr(), planning as _);
        checked(pg_sys::SPI_keepplan(plan))?;
        Rc::new(Plan(plan))
    };
    if plans.borrow().len() >= MOST_PLANS {
        drop(plans.take());
    }
    plans.borrow_mut().insert(key, Rc::clone(&plan));
    Ok(plan)
}

/// Where the executor sends its rows.
#[repr(C)]
struct Receiver<'a> {
    methods: DestReceiver,
    see: &'a mut dyn FnMut(&mut Row) -> Result<bool>,
    layouts: Vec<Layout>,
    outcome: Result<()>,
}

const METHODS: DestReceiver = DestReceiver {
    receiveSlot: Some(receive),
    rStartup: Some(start),
    rShutdown: Some(end),
    rDestroy: Some(end),
    mydest: pg_sys::CommandDest::DestNone,
};

unsafe extern "C-unwind" fn start(this: *mut DestReceiver, _: c_int, columns: TupleDesc) {
    // SAFETY: the methods are the first field of a receiver.
    unsafe { guarded(|| (*this.cast::<Receiver>()).layouts = Layout::of_each(columns)) };
}

unsafe extern "C-unwind" fn receive(slot: *mut TupleTableSlot, this: *mut DestReceiver) -> bool {
    // SAFETY: as above, and the slot has the columns that `start` was told of.
    unsafe {
        let this = &mut *this.cast::<Receiver>();
        let is_done = guarded(|| (this.see)(&mut Row::new(slot, &this.layouts)));
        is_done.map_err(|error| this.outcome = Err(error)) == Ok(false)
    }
}

unsafe extern "C-unwind" fn end(_: *mut DestReceiver) {}
