//! PostGIS values, through the binary input and output of their types. The
//! library neither links to PostGIS nor knows its stored format.

use std::ffi::{CStr, CString};

use pgrx::pg_sys::{self, Datum, Oid};
use pgrx::varlena::varlena_to_byte_slice;

use super::call::{Call, argument_type};
use super::report::misuse;
use crate::error::{Error, Result};
use crate::exchange::ewkb::Shape;
use crate::settings::WGS84;

/// The geometry or geography at `position`. A function has only one.
pub fn shape(call: &Call, position: usize) -> Result<Option<Shape<'_>>> {
    let value = super::or_null!(call.datum(position));
    // SAFETY: the call is in progress.
    let shape_type = || argument_type(unsafe { (*call.function()).fn_oid }, position);
    // SAFETY: the lookup lives as long as the site, and the output outlives the call.
    let ewkb = unsafe {
        let send = *call.site().send.get_or_init(|| {
            let (mut function, mut is_varlena) = Default::default();
            pg_sys::getTypeBinaryOutputInfo(shape_type(), &mut function, &mut is_varlena);
            let context = (*call.function()).fn_mcxt;
            let send =
                pg_sys::MemoryContextAllocZero(context, size_of::<pg_sys::FmgrInfo>()).cast();
            pg_sys::fmgr_info_cxt(function, send, context);
            send
        });
        varlena_to_byte_slice(pg_sys::SendFunctionCall(send, value))
    };
    let shape = Shape::open(ewkb)?;
    let srid = shape.srid;
    if ![0, WGS84, call.site().srid.get()].contains(&srid) {
        if is_geographic(shape_type(), srid) {
            return Err(Error::with_hint(
                format!("srid {srid} is geographic, but is not {WGS84}"),
                "Use ST_Transform to bring the positions to SRID 4326 or to a projected one.",
            ));
        }
        call.site().srid.set(srid);
    }
    Ok(Some(shape))
}

/// A value of the function's result type.
pub fn value(call: &Call, mut ewkb: Vec<u8>) -> Datum {
    let length = ewkb.len() as i32;
    ewkb.push(0);
    let mut message = pg_sys::StringInfoData {
        data: ewkb.as_mut_ptr().cast(),
        len: length,
        maxlen: length + 1,
        cursor: 0,
    };
    let (mut receive, mut parameter) = Default::default();
    // SAFETY: a receive function only reads the message.
    unsafe {
        let result = pg_sys::get_func_rettype((*call.function()).fn_oid);
        pg_sys::getTypeBinaryInputInfo(result, &mut receive, &mut parameter);
        pg_sys::OidReceiveFunctionCall(receive, &mut message, parameter, -1)
    }
}

/// Asks the `spatial_ref_sys` in the schema of `postgis_type`.
fn is_geographic(postgis_type: Oid, srid: i32) -> bool {
    // SAFETY: the type exists, and the server quotes the name of its schema.
    // An error ends the SPI connection with the transaction.
    unsafe {
        let (mut send, mut is_varlena) = Default::default();
        pg_sys::getTypeBinaryOutputInfo(postgis_type, &mut send, &mut is_varlena);
        let schema = pg_sys::get_namespace_name(pg_sys::get_func_namespace(send));
        let schema = CStr::from_ptr(pg_sys::quote_identifier(schema)).to_bytes();
        let condition = format!(
            ".spatial_ref_sys WHERE srid OPERATOR(pg_catalog.=) {srid} \
             AND (proj4text OPERATOR(pg_catalog.~) '[+]proj=(longlat|latlong)' \
             OR srtext OPERATOR(pg_catalog.~) '^GEOG')"
        );
        let query = CString::new([b"SELECT FROM ", schema, condition.as_bytes()].concat());
        pg_sys::SPI_connect();
        if pg_sys::SPI_execute(query.unwrap_or_default().as_ptr(), true, 1) < 0 {
            misuse("could not read spatial_ref_sys");
        }
        let found = pg_sys::SPI_processed > 0;
        pg_sys::SPI_finish();
        found
    }
}
