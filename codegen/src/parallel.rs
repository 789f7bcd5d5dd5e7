/// `job` of each item, in order, on all cores and on stacks deep enough for any checked schema.
pub fn map<I: Sync, T: Send>(items: &[I], job: impl Fn(&I) -> T + Sync) -> Vec<T> {
    express_parser::on_deep_stacks(items.len(), |index| job(&items[index]))
}
