use template_library::Template;

fn main() {
    let _ = Template { code: "SET-0001".into(), name: "Door".into(), description: None };
}
