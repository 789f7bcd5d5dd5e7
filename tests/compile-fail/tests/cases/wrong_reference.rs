use template_library::{Id, Library, Sheet};

fn lay_out(sheet: &mut Sheet, library: Id<Library>) {
    sheet.layout = library;
}

fn main() {}
