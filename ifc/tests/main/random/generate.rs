//! Writes valid libraries and models, with random units at every level.

use fastrand::Rng;

/// Each measure, and the units that it may be in: `prefix name`, or a multiple of an SI unit.
const MEASURES: [(&str, &[&str]); 7] = [
    ("Length", &["$ METRE", ".MILLI. METRE", ".CENTI. METRE", "0.3048 METRE", "0.0254 METRE"]),
    ("Area", &["$ SQUARE_METRE", ".MILLI. SQUARE_METRE", "0.09290304 SQUARE_METRE"]),
    ("Mass", &[".KILO. GRAM", "$ GRAM", "453.59237 GRAM"]),
    ("PlaneAngle", &["$ RADIAN", "0.017453292519943295 RADIAN"]),
    ("Power", &["$ WATT", ".KILO. WATT"]),
    ("ThermodynamicTemperature", &["$ KELVIN", "$ DEGREE_CELSIUS"]),
    ("LinearVelocity", &[]),
];
const LENGTH: usize = 0;

/// A value to override.
pub struct Edit {
    pub object: u64,
    pub set: String,
    pub name: String,
    pub number: f64,
    /// What the reference calls it.
    pub path: String,
}

/// The unit of each measure, or `$`.
type Units = Vec<String>;

pub struct Generator {
    rng: Rng,
    next: u64,
    pub records: String,
    pub types: Vec<u64>,
    pub edits: Vec<Edit>,
}

/// The type that is being written, and its occurrence.
struct Owner {
    units: Units,
    occurrence: u64,
    set: String,
}

impl Generator {
    pub fn model(seed: u64) -> Self {
        Self::with_project(!seed, 9000).0
    }

    pub fn library(seed: u64) -> Self {
        let (mut this, project) = Self::with_project(seed, 10);
        let mut contexts = vec![project];
        for _ in 0..this.rng.usize(0..4) {
            let place = this.rng.usize(..contexts.len());
            let (outer, outer_units) = contexts[place].clone();
            let (assignment, units) = this.assignment(outer_units, false);
            let library = this.rooted("PROJECTLIBRARY", format!("'L',$,$,$,$,$,{assignment}"));
            this.rooted(
                if place == 0 { "RELDECLARES" } else { "RELNESTS" },
                format!("$,$,{outer},({library})"),
            );
            contexts.push((library, units));
        }
        for _ in 0..this.rng.usize(1..4) {
            let (context, units) = contexts[this.rng.usize(..contexts.len())].clone();
            let template_context = contexts[this.rng.usize(..contexts.len())].0.clone();
            this.door_type(&context, &template_context, units);
        }
        this
    }

    fn with_project(seed: u64, next: u64) -> (Self, (String, Units)) {
        let records = "#1=IFCCARTESIANPOINT((0.,0.,0.));#2=IFCAXIS2PLACEMENT3D(#1,$,$);
            #3=IFCGEOMETRICREPRESENTATIONCONTEXT($,'Model',3,1.E-5,#2,$);\n";
        let mut this = Self {
            rng: Rng::with_seed(seed),
            next,
            records: records.to_owned(),
            types: Vec::new(),
            edits: Vec::new(),
        };
        let (assignment, units) = this.assignment(vec!["$".to_owned(); MEASURES.len()], true);
        let project = this.rooted("PROJECT", format!("'P',$,$,$,$,(#3),{assignment}"));
        (this, (project, units))
    }

    fn add(&mut self, entity: &str, values: String) -> String {
        self.next += 1;
        self.records += &format!("#{}=IFC{entity}({values});\n", self.next);
        format!("#{}", self.next)
    }

    fn rooted(&mut self, entity: &str, values: String) -> String {
        self.add(entity, format!("@{},$,{values}", self.next + 1))
    }

    fn assignment(&mut self, mut units: Units, needs_length: bool) -> (String, Units) {
        let mut stated = Vec::new();
        for (measure, unit) in units.iter_mut().enumerate() {
            if measure == LENGTH && needs_length || self.rng.bool() {
                *unit = self.unit(measure);
                stated.push(unit.clone());
            }
        }
        let assignment = (!stated.is_empty())
            .then(|| self.add("UNITASSIGNMENT", format!("({})", stated.join(","))));
        (assignment.unwrap_or("$".to_owned()), units)
    }

    fn unit(&mut self, measure: usize) -> String {
        let (name, choices) = MEASURES[measure];
        let kind = name.to_uppercase() + "UNIT";
        let Some(choice) = self.rng.choice(choices) else {
            let length = self.unit(LENGTH);
            let second = self.add("SIUNIT", "*,.TIMEUNIT.,$,.SECOND.".to_owned());
            let elements = [(length, 1), (second, -1)]
                .map(|(unit, power)| self.add("DERIVEDUNITELEMENT", format!("{unit},{power}")));
            return self.add("DERIVEDUNIT", format!("({}),.{kind}.,$", elements.join(",")));
        };
        let (scale, base) = choice.split_once(' ').unwrap();
        if scale.starts_with(['$', '.']) {
            return self.add("SIUNIT", format!("*,.{kind}.,{scale},.{base}."));
        }
        let powers = ["1,0", "2,0", "0,1", "0,0"][measure];
        let dimensions = self.add("DIMENSIONALEXPONENTS", format!("{powers},0,0,0,0,0"));
        if measure == LENGTH && self.rng.usize(..25) == 0 {
            return self.add("CONTEXTDEPENDENTUNIT", format!("{dimensions},.{kind}.,'pace'"));
        }
        let base = self.add("SIUNIT", format!("*,.{kind}.,$,.{base}."));
        let factor = self.add("MEASUREWITHUNIT", format!("IFCREAL({scale}),{base}"));
        self.add("CONVERSIONBASEDUNIT", format!("{dimensions},.{kind}.,'times {scale}',{factor}"))
    }

    fn perhaps_unit(&mut self, measure: usize) -> String {
        if self.rng.usize(..3) == 0 { self.unit(measure) } else { "$".to_owned() }
    }

    fn number(&mut self) -> f64 {
        f64::from(self.rng.u32(1..4000)) / 4.0
    }

    fn value(&mut self, measure: usize) -> String {
        typed(measure, self.number())
    }

    fn door_type(&mut self, context: &str, template_context: &str, units: Units) {
        let occurrence = self.rooted("DOOR", "$,$,$,$,$,$,$,$,$,$,$".to_owned());
        let owner = Owner { units, occurrence: self.next, set: format!("Set{}", self.next) };
        let (properties, templates): (Vec<_>, Vec<_>) =
            (0..self.rng.usize(1..6)).map(|place| self.property(&owner, "", place)).unzip();
        let set =
            self.rooted("PROPERTYSET", format!("'{}',$,({})", owner.set, properties.join(",")));
        if self.rng.bool() {
            let values = format!(
                "'{}',$,.PSET_TYPEDRIVENOVERRIDE.,'IfcDoor',({})",
                owner.set,
                templates.join(",")
            );
            let template = self.rooted("PROPERTYSETTEMPLATE", values);
            if self.rng.bool() {
                self.rooted("RELDECLARES", format!("$,$,{template_context},({template})"));
            }
            if self.rng.bool() {
                self.rooted("RELDEFINESBYTEMPLATE", format!("$,$,({set}),{template}"));
            }
        }

        let unit = self.perhaps_unit(LENGTH);
        let [width, depth, casing] = [(); 3].map(|()| self.number());
        let quantity = self.add("QUANTITYLENGTH", format!("'Width',$,{unit},{width:?},$"));
        let quantities = self.rooted("ELEMENTQUANTITY", format!("'Sizes',$,$,({quantity})"));
        let lining = self.rooted(
            "DOORLININGPROPERTIES",
            format!("'Lining',$,{depth:?},1.,$,$,$,$,$,$,1.,{casing:?},$,$,$"),
        );
        let shape = self.shape();
        let door = self.rooted(
            "DOORTYPE",
            format!("'D',$,$,({set},{quantities},{lining}),({shape}),$,$,.DOOR.,.NOTDEFINED.,$,$"),
        );
        self.types.push(self.next);
        self.rooted("RELDECLARES", format!("$,$,{context},({door})"));
        self.rooted("RELDEFINESBYTYPE", format!("$,$,({occurrence}),{door}"));
        self.material(&door);
    }

    /// Its radius is just half its width, which rounding must not spoil.
    fn shape(&mut self) -> String {
        let width = f64::from(self.rng.u8(1..4)) * 7.0;
        let profile = self.add(
            "ROUNDEDRECTANGLEPROFILEDEF",
            format!(".AREA.,$,$,{width:?},99.,{:?}", width / 2.0),
        );
        let direction = self.add("DIRECTION", "(0.,1.,0.)".to_owned());
        let axis = self.add("AXIS1PLACEMENT", format!("#1,{direction}"));
        let solid = self.add("REVOLVEDAREASOLID", format!("{profile},#2,{axis},3."));
        let shape = self.add("SHAPEREPRESENTATION", format!("#3,'Body','SweptSolid',({solid})"));
        self.add("PRESENTATIONLAYERASSIGNMENT", format!("'Doors',$,({shape}),$"));
        self.add("REPRESENTATIONMAP", format!("#2,{shape}"))
    }

    /// Two are often written alike, and mean the same only among the same units.
    fn material(&mut self, door: &str) {
        let material = self.add("MATERIAL", "'Oak',$,$".to_owned());
        let pitch = typed(LENGTH, f64::from(self.rng.u8(1..3)));
        let property = self.add("PROPERTYSINGLEVALUE", format!("'Pitch',$,{pitch},$"));
        self.add("MATERIALPROPERTIES", format!("'Grain',$,({property}),{material}"));
        self.rooted("RELASSOCIATESMATERIAL", format!("$,$,({door}),{material}"));
    }

    /// A property, and a template that it meets.
    fn property(&mut self, owner: &Owner, outer: &str, place: usize) -> (String, String) {
        let name = format!("P{place}");
        let path = format!("{outer}{name}");
        let measure = self.rng.usize(..MEASURES.len());
        let unit = self.perhaps_unit(measure);
        let [first, second] = [self.number(), self.number() + 1000.0];
        let [low, high] = [first, second].map(|number| typed(measure, number));
        let mut enumeration = "$".to_owned();
        let mut measure_type = format!("Ifc{}Measure", MEASURES[measure].0);
        let mut edit = None;

        let (kind, values) = match self.rng.usize(..if outer.len() < 6 { 9 } else { 8 }) {
            0 | 1 => {
                edit = Some(("", "NominalValue"));
                ("SINGLE", format!("{low},{unit}"))
            }
            2 => ("LIST", format!("({low},{high}),{unit}")),
            3 => {
                edit = Some((".UpperBoundValue", "UpperBoundValue"));
                ("BOUNDED", format!("{high},{low},{unit},$"))
            }
            4 => {
                edit = Some(("", "EnumerationValues"));
                enumeration = self
                    .add("PROPERTYENUMERATION", format!("'E{}',({low},{high}),{unit}", self.next));
                ("ENUMERATED", format!("({low}),{enumeration}"))
            }
            5 => {
                let [defined, defined_unit] = [self.value(LENGTH), self.perhaps_unit(LENGTH)];
                ("TABLE", format!("({low}),({defined}),$,{unit},{defined_unit},$"))
            }
            6 => {
                measure_type = "IfcTable".to_owned();
                let length = self.value(LENGTH);
                let row = self.add("TABLEROW", format!("({length},{low}),.F."));
                let columns = [("a", "$"), ("b", &unit)]
                    .map(|(name, unit)| self.add("TABLECOLUMN", format!("$,'{name}',$,{unit},$")));
                (
                    "REFERENCE",
                    format!(
                        "$,{}",
                        self.add("TABLE", format!("$,({row}),({})", columns.join(",")))
                    ),
                )
            }
            7 => {
                measure_type = "IfcTimeSeries".to_owned();
                let sample = self.add("TIMESERIESVALUE", format!("({low})"));
                let series =
                    format!("'T',$,'2026','2027',.DISCRETE.,.MEASURED.,$,{unit},60.,({sample})");
                let series = self.add("REGULARTIMESERIES", series);
                let source = self.add("LIBRARYREFERENCE", "$,'Meter',$,$,$,$".to_owned());
                self.add("EXTERNALREFERENCERELATIONSHIP", format!("$,$,{source},({series})"));
                ("REFERENCE", format!("$,{series}"))
            }
            _ => return self.complex(owner, &path, &name),
        };
        if let Some((suffix, attribute)) = edit {
            // An enumeration refuses the last of these.
            let number = if self.rng.usize(..4) > 0 { second } else { second + 1.0 };
            let set = owner.set.clone();
            let [name, path] = [format!("{path}{suffix}"), format!("{set}.{path}/{attribute}/0")];
            self.edits.push(Edit { object: owner.occurrence, set, name, number, path });
        }

        let property = self.add(&format!("PROPERTY{kind}VALUE"), format!("'{name}',$,{values}"));
        let effective = if unit == "$" { &owner.units[measure] } else { &unit };
        let primary_unit = if self.rng.bool() && kind != "REFERENCE" { effective } else { "$" };
        let values = format!(
            "'{name}',$,.P_{kind}VALUE.,'{measure_type}',$,{enumeration},{primary_unit},$,$,$"
        );
        (property, self.rooted("SIMPLEPROPERTYTEMPLATE", values))
    }

    fn complex(&mut self, owner: &Owner, path: &str, name: &str) -> (String, String) {
        let (parts, templates): (Vec<_>, Vec<_>) =
            (0..3).map(|place| self.property(owner, &format!("{path}."), place)).unzip();
        let property = self.add("COMPLEXPROPERTY", format!("'{name}',$,'U',({})", parts.join(",")));
        (
            property,
            self.rooted(
                "COMPLEXPROPERTYTEMPLATE",
                format!("'{name}',$,$,.P_COMPLEX.,({})", templates.join(",")),
            ),
        )
    }
}

fn typed(measure: usize, number: f64) -> String {
    format!("IFC{}MEASURE({number:?})", MEASURES[measure].0.to_uppercase())
}
