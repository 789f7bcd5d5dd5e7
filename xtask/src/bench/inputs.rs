//! Makes the inputs, each once.

use super::Bench;
use crate::process::{command, run};
use anyhow::Result;
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;

fn once(bench: &Bench, name: &str, make: impl FnOnce(&Path) -> Result<()>) -> Result<PathBuf> {
    let path = bench.work.join(name);
    let partial = bench.work.join("partial");
    if !path.exists() {
        make(&partial)?;
        fs::rename(partial, &path)?;
    }
    Ok(path)
}

/// Copies of a real export. Forty are the large model.
pub fn house(bench: &Bench, copies: usize) -> Result<PathBuf> {
    scaled(bench, "models/ifc/exports/AC20-FZK-Haus.ifc", copies, &format!("house-{copies}.ifc"))
}

/// Copies of an export of IFC2X3.
pub fn duplex(bench: &Bench, copies: usize) -> Result<PathBuf> {
    scaled(bench, "models/ifc/exports/duplex.ifc", copies, &format!("duplex-{copies}.ifc"))
}

pub fn scaled(bench: &Bench, source: &str, copies: usize, name: &str) -> Result<PathBuf> {
    let scale = bench.data.join("tools/scale");
    let source = bench.data.join(source);
    once(bench, name, |path| {
        run(&mut command("python3", &[&scale, &source, &copies.to_string(), &path]))
    })
}

/// The large model, or a part of it, as ifcXML. That cannot hold a wall's second opening.
pub fn house_as_xml(bench: &Bench, copies: usize) -> Result<PathBuf> {
    // ifc-xml reads only this one of IFC4's namespaces.
    const WRITTEN: &str = "http://www.buildingsmart-tech.org/ifc/IFC4/Add2TC1";
    const WANTED: &str = "https://standards.buildingsmart.org/IFC/RELEASE/IFC4/ADD2_TC1/XML";

    let source = house(bench, copies)?;
    let converted = bench.work.join("converted.ifcxml");
    once(bench, &format!("house-{copies}.ifcxml"), |path| {
        let mut rewrite =
            command(bench.program("express"), &[&"rewrite", &"--accept-loss", &source, &converted]);
        run(rewrite.stderr(Stdio::null()))?;

        let mut out = BufWriter::new(File::create(path)?);
        for line in BufReader::new(File::open(&converted)?).lines() {
            writeln!(out, "{}", line?.replace(WRITTEN, WANTED))?;
        }
        out.flush()?;
        Ok(fs::remove_file(&converted)?)
    })
}

pub fn model(
    bench: &Bench,
    name: &str,
    data: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<PathBuf> {
    once(bench, name, |path| {
        let mut out = BufWriter::new(File::create(path)?);
        writeln!(
            out,
            "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION((''),'2;1');\nFILE_NAME('','',(''),(''),'','','');"
        )?;
        let schema = if name.ends_with(".ifc") { "IFC4" } else { "AUTOMOTIVE_DESIGN" };
        writeln!(out, "FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;")?;
        data(&mut out)?;
        writeln!(out, "ENDSEC;\nEND-ISO-10303-21;")?;
        Ok(out.flush()?)
    })
}

/// Triangle meshes of 100,000 points each.
pub fn meshes(bench: &Bench, count: usize) -> Result<PathBuf> {
    const POINTS: usize = 100_000;
    let point = |index: usize| {
        format!(
            "({:.6},{:.6},{:.6})",
            index as f64 * 0.37,
            (index % 977) as f64 * 1.13,
            (index % 31) as f64 * -2.7
        )
    };
    let points = (0..POINTS).map(point).collect::<Vec<_>>().join(",");
    let triangles = (1..POINTS - 1)
        .map(|first| format!("({first},{},{})", first + 1, first + 2))
        .collect::<Vec<_>>()
        .join(",");
    model(bench, &format!("meshes-{count}.ifc"), |out| {
        (0..count).map(|mesh| 2 * mesh + 1).try_for_each(|list| {
            writeln!(out, "#{list}=IFCCARTESIANPOINTLIST3D(({points}));\n#{}=IFCTRIANGULATEDFACESET(#{list},$,$,({triangles}),$);", list + 1)
        })
    })
}

/// One storey that contains every wall.
pub fn relationship(bench: &Bench, members: usize) -> Result<PathBuf> {
    model(bench, &format!("relationship-{members}.ifc"), |out| {
        for wall in 3..members + 3 {
            writeln!(out, "#{wall}=IFCWALL('{wall:022}',$,$,$,$,$,$,$,$);")?;
        }
        let walls = (3..members + 3).map(|wall| format!("#{wall}")).collect::<Vec<_>>().join(",");
        writeln!(out, "#1=IFCBUILDINGSTOREY('{:022}',$,$,$,$,$,$,$,$,$);", 1)?;
        writeln!(out, "#2=IFCRELCONTAINEDINSPATIALSTRUCTURE('{:022}',$,$,$,({walls}),#1);", 2)
    })
}

/// A context for each point, as Open CASCADE writes one for each curve on a surface.
pub fn contexts(bench: &Bench, count: usize) -> Result<PathBuf> {
    model(bench, &format!("contexts-{count}.stp"), |out| {
        for place in 0..count {
            let [context, point, holder] = [1, 2, 3].map(|step| 3 * place + step);
            writeln!(out, "#{context}=GEOMETRIC_REPRESENTATION_CONTEXT('','',2);")?;
            writeln!(out, "#{point}=CARTESIAN_POINT('',({place}.,1.));")?;
            writeln!(out, "#{holder}=REPRESENTATION('',(#{point}),#{context});")?;
        }
        Ok(())
    })
}

/// A style for each point, all of which override one other, as KiCad writes one for each face.
pub fn overrides(bench: &Bench, count: usize) -> Result<PathBuf> {
    model(bench, &format!("overrides-{count}.stp"), |out| {
        let points = || (0..count).map(|place| 2 * place + 10);
        let list = |offset| {
            points().map(|point| format!("#{}", point + offset)).collect::<Vec<_>>().join(",")
        };
        writeln!(out, "#1=GEOMETRIC_REPRESENTATION_CONTEXT('','',2);")?;
        writeln!(out, "#2=PRESENTATION_STYLE_ASSIGNMENT((NULL_STYLE(.NULL.)));")?;
        writeln!(out, "#3=GEOMETRIC_SET('',({}));\n#4=STYLED_ITEM('',(#2),#3);", list(0))?;
        writeln!(
            out,
            "#5=REPRESENTATION('',(#3),#1);\n#6=REPRESENTATION('',(#4,{}),#1);",
            list(1)
        )?;
        for point in points() {
            writeln!(out, "#{point}=CARTESIAN_POINT('',({point}.,1.));")?;
            writeln!(out, "#{}=OVER_RIDING_STYLED_ITEM('',(#2),#{point},#4);", point + 1)?;
        }
        Ok(())
    })
}

/// One part that is placed many times in one assembly.
pub fn uses(bench: &Bench, count: usize) -> Result<PathBuf> {
    model(bench, &format!("uses-{count}.stp"), |out| {
        writeln!(out, "#1=APPLICATION_CONTEXT('');#2=PRODUCT_CONTEXT('',#1,'');")?;
        writeln!(out, "#3=PRODUCT_DEFINITION_CONTEXT('part definition',#1,'');")?;
        writeln!(out, "#4=CARTESIAN_POINT('',(0.,0.,0.));#5=AXIS2_PLACEMENT_3D('',#4,$,$);")?;
        for tens in [1, 2] {
            writeln!(out, "#{tens}0=PRODUCT('{tens}','','',(#2));")?;
            writeln!(out, "#{tens}1=PRODUCT_DEFINITION_FORMATION('','',#{tens}0);")?;
            writeln!(out, "#{tens}2=PRODUCT_DEFINITION('','',#{tens}1,#3);")?;
            writeln!(out, "#{tens}3=PRODUCT_DEFINITION_SHAPE('','',#{tens}2);")?;
            writeln!(out, "#{tens}4=GEOMETRIC_REPRESENTATION_CONTEXT('{tens}','',3);")?;
            writeln!(out, "#{tens}5=SHAPE_REPRESENTATION('',(#5),#{tens}4);")?;
            writeln!(out, "#{tens}6=SHAPE_DEFINITION_REPRESENTATION(#{tens}3,#{tens}5);")?;
        }
        for place in 0..count {
            let [usage, shape, motion, relation, link] =
                [30, 31, 32, 33, 34].map(|first| first + 5 * place);
            writeln!(out, "#{usage}=NEXT_ASSEMBLY_USAGE_OCCURRENCE('{usage}','','',#12,#22,$);")?;
            writeln!(out, "#{shape}=PRODUCT_DEFINITION_SHAPE('','',#{usage});")?;
            writeln!(out, "#{motion}=ITEM_DEFINED_TRANSFORMATION('','',#5,#5);")?;
            write!(out, "#{relation}=(REPRESENTATION_RELATIONSHIP('','',#25,#15)")?;
            write!(out, "REPRESENTATION_RELATIONSHIP_WITH_TRANSFORMATION(#{motion})")?;
            writeln!(out, "SHAPE_REPRESENTATION_RELATIONSHIP());")?;
            writeln!(out, "#{link}=CONTEXT_DEPENDENT_SHAPE_REPRESENTATION(#{relation},#{shape});")?;
        }
        Ok(())
    })
}

/// IFC4X3 several times over, each copy with its own prefix.
pub fn schema(bench: &Bench, copies: usize) -> Result<PathBuf> {
    once(bench, &format!("schema-{copies}.exp"), |path| {
        let text = fs::read_to_string(bench.schema("IFC4X3_ADD2"))?;
        let start = text.find(';').unwrap_or(0) + 1;
        let end = text.rfind("END_SCHEMA").unwrap_or(text.len());
        let copy = |letter: char| {
            text[start..end]
                .replace("Ifc", &format!("If{letter}"))
                .replace(".IFC", &format!(".IF{letter}"))
        };
        Ok(fs::write(
            path,
            [&text[..start], &('a'..='z').take(copies).map(copy).collect::<String>(), &text[end..]]
                .concat(),
        )?)
    })
}
