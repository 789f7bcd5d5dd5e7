//! How an import grows, in the shapes that invite a search for each instance.

use super::scaling::{HEADING, row};
use super::{Bench, inputs};
use crate::process::command;
use anyhow::Result;
use std::path::PathBuf;

const WHOLE: usize = 20_000;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Profiles,
    Enumeration,
    Names,
    Layers,
}

pub fn run(bench: &Bench) -> Result<()> {
    println!("{HEADING}");
    for (shape, input) in [
        (Shape::Profiles, "One type of 20,000 profiles, and as many in the model"),
        (Shape::Enumeration, "20,000 properties of one enumeration"),
        (Shape::Names, "20,000 types, each by its name"),
        (Shape::Layers, "20,000 types, each with a layer and a layered material"),
    ] {
        let [tenth, whole] = [WHOLE / 10, WHOLE].map(|count| {
            let library = file(bench, shape, count, 1)?;
            let model =
                file(bench, Shape::Profiles, if shape == Shape::Profiles { count } else { 1 }, 2)?;
            let mut import = command(
                bench.program("express"),
                &[&"library", &"import", &library, &model, &bench.out().join("out.ifc")],
            );
            match shape {
                Shape::Names => import.args((0..count).map(|place| format!("T{place}"))),
                _ => import.arg("--all"),
            };
            anyhow::Ok(import)
        });
        row(bench, input, "library import", [tenth?, whole?])?;
    }
    Ok(())
}

/// Files of different `series` share no GlobalId and no profile. The first is in millimetres.
fn file(bench: &Bench, shape: Shape, count: usize, series: usize) -> Result<PathBuf> {
    let id = |number: usize| format!("'{series}{number:021}'");
    let firsts = || (0..count).map(|place| 100 + 10 * place);
    let all = firsts().map(|first| format!("#{first}")).collect::<Vec<_>>().join(",");
    let wall_type = |number, name: &str, sets: &str, maps: &str| {
        format!("#{number}=IFCWALLTYPE({},$,'{name}',$,$,{sets},{maps},$,$,.SHEAR.);", id(number))
    };
    let prefix = if series == 1 { ".MILLI." } else { "$" };
    inputs::model(bench, &format!("import-{shape:?}-{count}-{series}.ifc"), |out| {
        writeln!(
            out,
            "#1=IFCPROJECT({},$,'P',$,$,$,$,(#4),#2);#2=IFCUNITASSIGNMENT((#3));",
            id(1)
        )?;
        writeln!(
            out,
            "#3=IFCSIUNIT(*,.LENGTHUNIT.,{prefix},.METRE.);#7=IFCDIRECTION((0.,0.,1.));"
        )?;
        writeln!(out, "#4=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#5,$);")?;
        writeln!(out, "#5=IFCAXIS2PLACEMENT3D(#6,$,$);#6=IFCCARTESIANPOINT((0.,0.,0.));")?;
        writeln!(out, "#8=IFCCARTESIANPOINT((0.,0.));#9=IFCCARTESIANPOINT((0.,1.));")?;
        writeln!(
            out,
            "#10=IFCPROPERTYENUMERATION('E{series}',(IFCLENGTHMEASURE(5.)),$);#11=IFCMATERIAL('Brick',$,$);"
        )?;
        match shape {
            Shape::Profiles => writeln!(
                out,
                "{}#21=IFCREPRESENTATIONMAP(#5,#22);#22=IFCSHAPEREPRESENTATION(#4,'Body','SweptSolid',({all}));",
                wall_type(20, "T", "$", "(#21)")
            )?,
            Shape::Enumeration => {
                writeln!(
                    out,
                    "{}#21=IFCPROPERTYSET({},$,'S',$,({all}));",
                    wall_type(20, "T", "(#21)", "$"),
                    id(21)
                )?;
            }
            Shape::Names | Shape::Layers => {
                writeln!(out, "#20=IFCRELDECLARES({},$,$,$,#1,({all}));", id(20))?
            }
        }
        for (place, first) in firsts().enumerate() {
            let [second, third, fourth, fifth, sixth, seventh] =
                std::array::from_fn(|step| first + step + 1);
            let records = match shape {
                Shape::Profiles => format!(
                    "#{first}=IFCEXTRUDEDAREASOLID(#{second},#5,#7,1.);#{second}=IFCARBITRARYCLOSEDPROFILEDEF(.AREA.,$,#{third});\
                     #{third}=IFCPOLYLINE((#{fourth},#8,#9,#{fourth}));#{fourth}=IFCCARTESIANPOINT(({first}.,{series}.));"
                ),
                Shape::Enumeration => format!(
                    "#{first}=IFCPROPERTYENUMERATEDVALUE('p{place}',$,(IFCLENGTHMEASURE(5.)),#10);"
                ),
                Shape::Names => wall_type(first, &format!("T{place}"), "$", "$"),
                Shape::Layers => format!(
                    "{}#{second}=IFCREPRESENTATIONMAP(#5,#{third});#{third}=IFCSHAPEREPRESENTATION(#4,'CoG','Point',(#6));\
                     #{fourth}=IFCPRESENTATIONLAYERASSIGNMENT('L{}',$,(#{third}),$);#{fifth}=IFCMATERIALLAYER(#11,{first}.,$,$,$,$,$);\
                     #{sixth}=IFCMATERIALLAYERSET((#{fifth}),$,$);#{seventh}=IFCRELASSOCIATESMATERIAL({},$,$,$,(#{first}),#{sixth});",
                    wall_type(first, "T", "$", &format!("(#{second})")),
                    place % 2 * place,
                    id(seventh)
                ),
            };
            writeln!(out, "{records}")?;
        }
        Ok(())
    })
}
