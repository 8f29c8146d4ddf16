//! PostGIS values, through the binary input and output of their types. The
//! library neither links to PostGIS nor knows its stored format.

use std::cell::{Cell, RefCell};
use std::ffi::CStr;
use std::rc::Rc;

use pgrx::PgRelation;
use pgrx::pg_sys::{self, FmgrInfo, Oid};
use pgrx::varlena::varlena_to_byte_slice;
use rustc_hash::FxHashMap;

use super::datum::Varlena;
use crate::error::{Error, Result, copied, push};
use crate::exchange::ewkb::Shape;
use crate::pg::server::calls::{Call, argument, returned};
use crate::query::Polygon;
use crate::settings::WGS84;

/// A join may cycle through many areas for each trajectory.
const MOST_POLYGONS: usize = 4096;
const MOST_BYTES: usize = 64 << 20;

/// A `geometry` or a `geography`, and the call just before it was taken. A function takes only one.
pub struct Geometry<'call>(Call<'call>, Varlena<'call>);

argument!("geometry|geography" => Geometry<'call>, |call| {
    let before = *call;
    // SAFETY: both of PostGIS's types are varlenas.
    Ok(call.datum().map(|value| Self(before, unsafe { Varlena::new(value) })))
});

/// What a place in a query knows of its argument.
#[derive(Default)]
struct Shapes {
    /// PostGIS's binary output for it.
    send: RefCell<FmgrInfo>,
    /// The SRID that was last found acceptable.
    srid: Cell<i32>,
    /// The key is a value's bytes as they arrived. In a TOAST table, that is its pointer.
    polygons: RefCell<FxHashMap<Vec<u8>, Rc<Polygon>>>,
    bytes: Cell<usize>,
}

impl Geometry<'_> {
    /// The area with its index, which is kept for later rows.
    pub fn polygon(&self) -> Result<Rc<Polygon>> {
        let Shapes { polygons, bytes, .. } = self.0.kept();
        let look_up = |key: &[u8]| {
            if let Some(known) = polygons.borrow().get(key) {
                return Ok(Rc::clone(known));
            }
            let made = self.read(|shape| Polygon::new(shape.srid, |see| shape.rings(see)))?;
            if polygons.borrow().len() >= MOST_POLYGONS || bytes.get() > MOST_BYTES {
                drop((polygons.take(), bytes.take()));
            }
            bytes.update(|sum| sum + made.bytes() + key.len());
            Ok(Rc::clone(polygons.borrow_mut().entry(copied(key)?).or_insert(Rc::new(made))))
        };
        self.1.pointer().map_or_else(|| self.1.read(look_up), |pointer| look_up(pointer))
    }

    /// Calls `see` with the shape. A shape in degrees is refused unless its system is near WGS 84.
    pub fn read<R>(&self, see: impl FnOnce(Shape) -> Result<R>) -> Result<R> {
        let known = self.0.kept::<Shapes>();
        let (send, mut output) = (&mut *known.send.borrow_mut(), Oid::INVALID);
        // SAFETY: the lookup lives as long as the site, and the output for this call.
        let ewkb = unsafe {
            if send.fn_oid == Oid::INVALID {
                pg_sys::getTypeBinaryOutputInfo(self.0.declared_type(), &mut output, &mut false);
                pg_sys::fmgr_info_cxt(output, send, self.0.function().fn_mcxt);
            }
            varlena_to_byte_slice(pg_sys::SendFunctionCall(send, self.1.datum()))
        };
        let shape = Shape::open(ewkb)?;
        let srid = shape.srid;
        if ![0, WGS84, known.srid.get()].contains(&srid) {
            if is_geographic(send.fn_oid, srid)? {
                return Err(Error::with_hint(
                    format!("srid {srid} is geographic, but is not {WGS84}"),
                    "Use ST_Transform to bring the positions to SRID 4326 or to a projected one.",
                ));
            }
            known.srid.set(srid);
        }
        see(shape)
    }
}

/// A shape for the function's result type.
pub struct Ewkb(pub Vec<u8>);

returned!("geometry|geography" => Ewkb, |Ewkb(mut ewkb), call| {
    let len = ewkb.len() as i32;
    push(&mut ewkb, 0)?;
    let mut message =
        pg_sys::StringInfoData { data: ewkb.as_mut_ptr().cast(), len, maxlen: len + 1, cursor: 0 };
    let (mut receive, mut parameter) = Default::default();
    // SAFETY: a receive function only reads the message.
    unsafe {
        let result = pg_sys::get_func_rettype(call.function().fn_oid);
        pg_sys::getTypeBinaryInputInfo(result, &mut receive, &mut parameter);
        Ok(Some(pg_sys::OidReceiveFunctionCall(receive, &mut message, parameter, -1)))
    }
});

/// Looks in the `spatial_ref_sys` beside one of PostGIS's functions. It reads the table
/// as a catalog, because a query would need the caller's rights on that schema.
fn is_geographic(function: Oid, srid: i32) -> Result<bool> {
    // SAFETY: the relation is a table, and stays open during the scan. A column's
    // value comes as a C string or null, whatever its type.
    unsafe {
        let schema = pg_sys::get_func_namespace(function);
        let oid = pg_sys::get_relname_relid(c"spatial_ref_sys".as_ptr(), schema);
        let column = pg_sys::get_attnum(oid, c"srid".as_ptr());
        if column <= 0 || pg_sys::get_rel_relkind(oid) as u8 != pg_sys::RELKIND_RELATION {
            return Err(Error::Misuse("could not read spatial_ref_sys"));
        }
        let table = PgRelation::with_lock(oid, pg_sys::AccessShareLock as _);
        // Listing the indexes also finds the primary key.
        pg_sys::list_free(pg_sys::RelationGetIndexList(table.as_ptr()));
        let (index, mut key) = (table.rd_pkindex, pg_sys::ScanKeyData::default());
        let (strategy, equal) = (pg_sys::BTEqualStrategyNumber as _, pg_sys::F_INT4EQ.into());
        pg_sys::ScanKeyInit(&mut key, column, strategy, equal, srid.into());
        // Without a snapshot, the scan takes the one that it would take for a catalog.
        let snapshot = pg_sys::ActiveSnapshotSet().then(|| pg_sys::GetActiveSnapshot());
        let (has_index, snapshot) = (index != Oid::INVALID, snapshot.unwrap_or_default());
        let scan =
            pg_sys::systable_beginscan(table.as_ptr(), index, has_index, snapshot, 1, &mut key);
        let row = pg_sys::systable_getnext(scan);
        let text = |name: &CStr| {
            let number = pg_sys::SPI_fnumber(table.rd_att, name.as_ptr());
            let value = pg_sys::SPI_getvalue(row, table.rd_att, number);
            if value.is_null() { "".into() } else { CStr::from_ptr(value).to_string_lossy() }
        };
        let found = !row.is_null() && {
            let proj4 = text(c"proj4text");
            text(c"srtext").starts_with("GEOG")
                || proj4.contains("+proj=longlat")
                || proj4.contains("+proj=latlong")
        };
        pg_sys::systable_endscan(scan);
        Ok(found)
    }
}
