//! Sheets as spreadsheets save them.

use super::{WALL, apply, assert_refused, wall};
use crate::{id, values};

/// What `cell` does to a value in a sheet with semicolons, beside a cell of `other`.
fn outcome(value: &str, cell: &str, other: &str) -> Result<String, String> {
    let mut model = wall(
        2,
        &format!(
            "#101=IFCPROPERTYSINGLEVALUE('V',$,{value},$); #102=IFCPROPERTYSINGLEVALUE('O',$,IFCREAL(2.5),$);"
        ),
    );
    let changes = apply(&mut model, format!("global_id;S.V;S.O\r\n{WALL};{cell};{other}\r\n"))?;
    Ok(if changes == 0 {
        "same".to_owned()
    } else {
        values(&model, id(&model, 10))[0][6..].to_owned()
    })
}

#[test]
fn a_respelling_is_no_edit() {
    let cases = [
        ("IFCREAL(0.30000000000000004)", "0,3"),
        ("IFCREAL(3.14159265358979)", "3.141592654"),
        ("IFCREAL(6.324E-6)", "6.32E-06"),
        ("IFCREAL(1.25)", "1,250"),
        ("IFCINTEGER(1234567890123456789)", "1.23456789012346E+18"),
        ("IFCBOOLEAN(.T.)", "WAHR"),
        ("IFCLABEL('007')", "7"),
        ("IFCLABEL('1.50')", "1,5"),
        ("IFCLABEL('12345678901234567890')", "1.23457E+19"),
        ("IFCLABEL('true')", "TRUE"),
        ("IFCLABEL('2016-12-21')", "21.12.2016"),
        ("IFCLABEL('10:30')", "10:30:00 AM"),
        ("IFCLABEL('=1')", "'=1"),
        (r"IFCLABEL('\X2\4E2D\X0\a')", "?a"),
        (r"IFCLABEL('\X\FC')", "Ã¼"),
    ];
    for (value, cell) in cases {
        assert_eq!(outcome(value, cell, "").as_deref(), Ok("same"), "{value} as {cell}");
    }
}

#[test]
fn an_edit_is_no_respelling() {
    let cases = [
        ("IFCREAL(0.1234567890123)", "0.1234567890124", "IfcReal(0.1234567890124)"),
        ("IFCREAL(2.74)", "2,7", "IfcReal(2.7)"),
        ("IFCREAL(1.E-12)", "0", "IfcReal(0.0)"),
        ("IFCREAL(1.)", "1.234,5", "IfcReal(1234.5)"),
        ("IFCINTEGER(12345678901)", "12345678902", "IfcInteger(12345678902)"),
        ("IFCBOOLEAN(.T.)", "False", "IfcBoolean(.F.)"),
        ("IFCLABEL('7')", "007", "IfcLabel('007')"),
        ("IFCLABEL('1.1')", "1.10", "IfcLabel('1.10')"),
        (
            "IFCLABEL('12345678901234567890')",
            "12345678901234567891",
            "IfcLabel('12345678901234567891')",
        ),
        ("IFCLABEL('01/02/2020')", "02/01/2020", "IfcLabel('02/01/2020')"),
        ("IFCLABEL('TRUE')", "True", "IfcLabel('True')"),
    ];
    for (value, cell, new) in cases {
        assert_eq!(outcome(value, cell, "").as_deref(), Ok(new), "{value} as {cell}");
    }
}

#[test]
fn what_is_ambiguous_is_told_by_the_other_cells_or_refused() {
    assert_eq!(outcome("IFCREAL(1.)", "1,250", "2,5").as_deref(), Ok("IfcReal(1.25)"));
    for other in ["", "2.5"] {
        assert!(
            outcome("IFCREAL(1.)", "1,250", other).unwrap_err().contains("could be 1.25 or 1250")
        );
    }
    assert!(outcome("IFCLABEL('1-2')", "02-Jan", "").unwrap_err().contains("for a date"));
    assert!(outcome("IFCLABEL('2024-03-15')", "45366", "").unwrap_err().contains("count of days"));
    assert!(outcome("IFCDATE('2020-01-01')", "03/04/2020", "").unwrap_err().contains("year first"));
}

#[test]
fn each_encoding_gives_the_same() {
    let text = format!("sep=;\nGlobal ID; s.v\n;\n{WALL}; é\n");
    let utf16 = |unit: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(unit).collect::<Vec<_>>()
    };
    let latin = text.chars().map(|character| character as u8).collect();
    for bytes in [utf16(u16::to_le_bytes, "\u{feff}"), utf16(u16::to_be_bytes, ""), latin] {
        let mut model = wall(1, "#101=IFCPROPERTYSINGLEVALUE('V',$,IFCLABEL('e'),$);");
        assert_eq!(apply(&mut model, bytes), Ok(1));
        assert_eq!(values(&model, id(&model, 10)), ["S.V = IfcLabel('é')"]);
    }
}

#[test]
fn a_broken_sheet_is_refused() {
    let mut model = wall(1, "#101=IFCPROPERTYSINGLEVALUE('V',$,IFCREAL(1.),$);");
    assert_refused(apply(&mut model, format!("global_id,S.V\n{WALL},2,5\n")), "more cells");
    assert_refused(apply(&mut model, format!("global_id,S.V\n{WALL},\"2\n")), "quotes");
    assert_refused(apply(&mut model, format!("global_id,S.V,name\n{WALL},27")), "cut short");
    assert_refused(apply(&mut model, "a,b\n"), "global_id");
    assert_refused(apply(&mut model, "global_id,set,property,value\n"), "--wide");
    assert_refused(apply(&mut model, b"PK\x03\x04 and no more"), "workbook");
}
