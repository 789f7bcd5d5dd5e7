use template_library::Sheet;

fn main() {
    let _ = Sheet { subject: "Front door".into(), entries: Vec::new() };
}
