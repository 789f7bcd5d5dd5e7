//! Copying, replacing, changing and removing instances.

use crate::{assert_has, bytes, data, file, findings, open, text};
use express_runtime::{AnyModel, CopyMap, ErrorKind, Id, Instance, ReadOptions, Result, View};
use integration_tests::{shapes, yard};

/// Two planks with one stamp, both finished, and the first in a stack.
const YARD: &str = "#1=STAMP('mill');
#2=PLANK('a',#1,2.50,.OAK.);
#3=PLANK('b', /* same */ #1,3.,.ASH.);
#4=STAMP('shop');
#5=FINISH((#2,#3),#4);
#6=STACK((#2),$,$,$);";

fn model(records: &str) -> AnyModel {
    open(&yard::SCHEMA, records)
}

fn id(model: &AnyModel, number: u64) -> Id {
    model.find(number).unwrap().instance_id()
}

fn numbers(ids: &[Id]) -> Vec<u64> {
    ids.iter().map(|id| id.number()).collect()
}

fn all_numbers<'m>(instances: impl IntoIterator<Item = Instance<'m>>) -> Vec<u64> {
    instances.into_iter().map(Instance::number).collect()
}

fn records(model: &AnyModel) -> String {
    data(&text(model)).to_owned()
}

fn cut_short(records: &str) -> AnyModel {
    let whole = file("YARD", records);
    let options = ReadOptions::new().lenient(true);
    AnyModel::from_bytes(&whole[..whole.len() - 30], &[&yard::SCHEMA], &options).unwrap()
}

#[track_caller]
fn check_refused<T: std::fmt::Debug>(
    before: &str,
    edit: impl FnOnce(&mut AnyModel) -> Result<T>,
    why: &str,
) {
    let mut model = model(before);
    assert_has(edit(&mut model).unwrap_err(), why);
    assert_eq!(records(&model), before);
}

mod references {
    use super::*;

    #[test]
    fn come_once_each_in_written_order() {
        let model = model("#1=STACK((#3,#2,#3),(#9),BUNDLE((#4)),$);#2=A();#3=A();#4=A();");
        assert_eq!(all_numbers(model.find(1).unwrap().references()), [3, 2, 4]);
    }

    #[test]
    fn a_closure_ends_on_a_cycle() {
        let model = model("#1=STACK($,$,$,#2);#2=STACK($,$,#3,#1);#3=STAMP('');#4=STAMP('');");
        assert_eq!(all_numbers(model.find(1).unwrap().closure()), [1, 2, 3]);
    }
}

mod copying {
    use super::*;

    #[test]
    fn brings_the_closure_with_its_text() -> Result<()> {
        let source = model(YARD);
        let mut target = model("#10=STAMP('own');");
        let copies = target.copy_from(&source, [id(&source, 3)], &mut CopyMap::new())?;
        assert_eq!(numbers(&copies), [12]);
        let copied = "#11=STAMP('mill');\n#12=PLANK('b', /* same */ #11,3.,.ASH.);";
        assert_eq!(records(&target), format!("#10=STAMP('own');\n{copied}"));
        Ok(())
    }

    #[test]
    fn twice_through_one_map_shares_what_was_copied() -> Result<()> {
        let source = model(YARD);
        let mut target = model("");
        let mut map = CopyMap::new();
        for number in [3, 2, 3] {
            target.copy_from(&source, [id(&source, number)], &mut map)?;
        }
        let pairs: Vec<_> = map.iter().map(|(old, new)| (old.number(), new.number())).collect();
        assert_eq!(pairs, [(1, 1), (2, 3), (3, 2)]);
        assert_eq!(all_numbers(target.find(1).unwrap().referrers()), [2, 3]);
        Ok(())
    }

    #[test]
    fn uses_an_instance_that_is_there_already() -> Result<()> {
        let mut model = model(YARD);
        let mut map = CopyMap::new();
        map.insert(id(&model, 1), id(&model, 4));
        model.copy([id(&model, 2)], &mut map)?;
        assert_eq!(records(&model), format!("{YARD}\n#7=PLANK('a',#4,2.50,.OAK.);"));
        Ok(())
    }

    #[test]
    fn refuses_a_counterpart_of_the_wrong_entity() {
        let copy = |model: &mut AnyModel| {
            let mut map = CopyMap::new();
            map.insert(id(model, 1), id(model, 6));
            model.copy([id(model, 2)], &mut map)
        };
        check_refused(YARD, copy, "#2.stamp: expected stamp, so #6 stack cannot stand for #1");
    }

    #[test]
    fn refuses_a_map_whose_copy_was_removed() -> Result<()> {
        let mut model = model(YARD);
        let mut map = CopyMap::new();
        let copies = model.copy([id(&model, 1)], &mut map)?;
        model.remove_all(copies)?;
        assert_has(model.copy([id(&model, 2)], &mut map).unwrap_err(), "was removed");
        Ok(())
    }

    #[test]
    fn follows_an_inverse_to_its_whole_closure() -> Result<()> {
        let source = model(YARD);
        let mut target = model("");
        target.copy_from(&source, [id(&source, 2)], &mut CopyMap::new().follow("finishes"))?;
        assert_eq!(records(&target), YARD[..YARD.find("\n#6").unwrap()]);
        Ok(())
    }

    #[test]
    fn a_trimmed_relationship_lists_what_has_been_copied() -> Result<()> {
        let source = model(YARD);
        let mut target = model("");
        let mut map = CopyMap::new().follow_trimmed("part.finishes");
        target.copy_from(&source, [id(&source, 2)], &mut map)?;
        assert_has(records(&target), "#4=FINISH((#2),#3);");
        target.copy_from(&source, [id(&source, 3)], &mut map)?;
        assert_has(records(&target), "#4=FINISH((#2,#5),#3);");
        Ok(())
    }

    #[test]
    fn refuses_an_unknown_inverse() {
        let copy =
            |model: &mut AnyModel| model.copy([id(model, 2)], &mut CopyMap::new().follow("name"));
        check_refused(YARD, copy, "no inverse attribute `name`");
    }

    #[test]
    fn a_reference_that_dangles_never_captures_an_instance_of_the_target() {
        for value in ["#1", "TWO(#1,#1)"] {
            let source = model(&format!("#2=PLANK('a',{value},1.,.OAK.);"));
            let copy = |target: &mut AnyModel| {
                target.copy_from(&source, [id(&source, 2)], &mut CopyMap::new())
            };
            check_refused(YARD, copy, "could mean something else in the other model");
        }
    }

    #[test]
    fn refuses_a_model_of_another_schema() {
        let source = open(&shapes::SCHEMA, "#1=LID();");
        let copy = |target: &mut AnyModel| {
            target.copy_from(&source, [id(&source, 1)], &mut CopyMap::new())
        };
        check_refused(YARD, copy, "from a model of shapes into one of yard");
    }

    #[test]
    fn escapes_bytes_that_the_target_would_read_otherwise() -> Result<()> {
        let whole = file("YARD", "#1=STAMP('@');");
        let raw = whole.split('@').map(str::as_bytes).collect::<Vec<_>>().join(&b"\xC3\xC5"[..]);
        let options = ReadOptions::new().encoding("GBK")?;
        let source = AnyModel::from_bytes(raw, &[&yard::SCHEMA], &options)?;
        let mut target = model("");
        target.copy_from(&source, [id(&source, 1)], &mut CopyMap::new())?;
        assert_eq!(records(&target), "#1=STAMP('\\X2\\95E8\\X0\\');");
        Ok(())
    }

    #[test]
    fn a_duplicate_keeps_its_entity() -> Result<()> {
        let mut model = yard::Model::try_from(model("#1=BEAM('a',$,1.,.OAK.,2.);")).unwrap();
        let plank = model.all::<yard::Plank>().next().unwrap().instance_id();
        model.duplicate(plank)?;
        assert_has(records(&model), "#2=BEAM('a',$,1.,.OAK.,2.);");
        Ok(())
    }

    #[test]
    fn an_extract_keeps_the_header_the_numbers_and_the_faults() -> Result<()> {
        let source = model("#3=PLANK('b',#7,1.#IND,#8);\n#5=STAMP('');\n#7= STAMP('mill');");
        let extract = source.extract([id(&source, 3)])?;
        assert_eq!(text(&extract), file("yard", "#3=PLANK('b',#7,1.#IND,#8);\n#7= STAMP('mill');"));
        Ok(())
    }
}

mod replacing {
    use super::*;

    #[test]
    fn changes_every_reference_and_nothing_else() -> Result<()> {
        let mut model = model(YARD);
        let changed = model.replace_references(id(&model, 1), id(&model, 4))?;
        assert_eq!(numbers(&changed), [2, 3]);
        assert_eq!(records(&model), YARD.replace("#1,", "#4,"));
        Ok(())
    }

    #[test]
    fn leaves_no_repeat_in_a_set() -> Result<()> {
        let mut model = model(YARD);
        model.replace_references(id(&model, 2), id(&model, 3))?;
        assert_has(records(&model), "#5=FINISH((#3),#4);\n#6=STACK((#3),$,$,$);");
        Ok(())
    }

    #[test]
    fn refuses_a_repeat_in_a_unique_list() {
        let replace = |model: &mut AnyModel| model.replace_references(id(model, 2), id(model, 3));
        check_refused(&YARD.replace("((#2),$", "((#2,#3),$"), replace, "UNIQUE aggregate twice");
    }

    #[test]
    fn changes_no_referrer_if_the_last_needs_another_entity() {
        let replace = |model: &mut AnyModel| model.replace_references(id(model, 2), id(model, 7));
        let with_nail = format!("{YARD}\n#7=NAIL('n',$,.IRON.,1.);");
        check_refused(&with_nail, replace, "#6.planks: expected plank");
    }

    #[test]
    fn refuses_a_model_with_unread_text() {
        let mut model = cut_short(YARD);
        let error = model.replace_references(id(&model, 1), id(&model, 4)).unwrap_err();
        assert_has(error, "text that was not read");
    }
}

mod changing_the_entity {
    use super::*;

    #[test]
    fn keeps_the_number_and_the_shared_values() -> Result<()> {
        let mut model = model(YARD);
        assert_eq!(model.instances_of("beam")?.count(), 0);
        assert_eq!(model.change_entity(id(&model, 2), "Beam")?, []);
        assert_has(records(&model), "#2=BEAM('a',#1,2.50,.OAK.,$);");
        assert_eq!(all_numbers(model.instances_of("beam")?), [2]);
        Ok(())
    }

    #[test]
    fn matches_by_name_and_returns_what_does_not_fit() -> Result<()> {
        let mut model = model(YARD);
        let dropped = model.change_entity(id(&model, 3), "nail")?;
        assert_eq!(format!("{dropped:?}"), r#"[(material, Enumeration("ASH"))]"#);
        assert_has(records(&model), "#3=NAIL('b',#1,$,3.)/* same */;");
        Ok(())
    }

    #[test]
    fn can_make_a_complex_instance() -> Result<()> {
        let mut model = model(YARD);
        model.change_entity(id(&model, 2), "plank+painted")?;
        assert_has(records(&model), "#2=(PAINTED($)PART('a',#1)PLANK(2.50,.OAK.));");
        Ok(())
    }

    #[test]
    fn drops_a_value_that_becomes_derived() -> Result<()> {
        let mut model = open(&shapes::SCHEMA, "#1=GAUGE(RATIO(1.),4);");
        assert_eq!(model.change_entity(id(&model, 1), "fixed_gauge")?.len(), 1);
        assert_eq!(records(&model), "#1=FIXED_GAUGE(RATIO(1.),*);");
        Ok(())
    }

    #[test]
    fn is_refused_while_a_referrer_needs_the_old_one() {
        let change = |model: &mut AnyModel| model.change_entity(id(model, 2), "nail");
        check_refused(YARD, change, "#2: it cannot be nail while these refer to it: (#6 stack)");
    }

    #[test]
    fn sees_a_referrer_through_a_select() {
        let change = |model: &mut AnyModel| model.change_entity(id(model, 1), "stamp");
        check_refused("#1=NAIL('',$,$,$);#2=STACK($,$,BUNDLE((#1)),$);", change, "#2 stack");
    }

    #[test]
    fn is_refused_if_a_value_has_no_attribute() {
        let change = |model: &mut AnyModel| model.change_entity(id(model, 1), "nail");
        check_refused("#1=STAMP('a','extra');", change, "'extra' belongs to no attribute");
    }

    #[test]
    fn refuses_an_abstract_entity() {
        check_refused(YARD, |model| model.change_entity(id(model, 3), "part"), "is abstract");
    }
}

mod removing {
    use super::*;

    #[track_caller]
    fn check_detached(before: &str, after: &str) {
        let mut model = model(&format!("#1=NAIL('',$,$,$);\n#2=STACK({before});\n#3=A();"));
        model.detach_and_remove(id(&model, 1)).unwrap();
        assert_eq!(records(&model), format!("#2=STACK({after});\n#3=A();"));
    }

    #[test]
    fn an_optional_list_that_may_not_be_empty_becomes_unset() {
        check_detached("(#1),(#1),BUNDLE((#1)),$", "$,(),$,$");
    }

    #[test]
    fn an_array_in_a_select_keeps_its_places() {
        check_detached("$,$,COUPLE((#1,#3)),$", "$,$,COUPLE(($,#3)),$");
    }

    #[test]
    fn the_rest_of_a_list_keeps_its_text() {
        check_detached("$,( #03 , /*x*/ #1, 1.0E0 ),$,$", "$,( #03/*x*/, 1.0E0 ),$,$");
    }

    #[test]
    fn many_may_refer_to_each_other() -> Result<()> {
        let mut model = model(YARD);
        model.remove_all([4, 5, 3, 5].map(|number| id(&model, number)))?;
        assert_eq!(all_numbers(model.instances()), [1, 2, 6]);
        Ok(())
    }

    #[test]
    fn none_goes_if_one_is_in_use() {
        let remove = |model: &mut AnyModel| model.remove_all([id(model, 5), id(model, 2)]);
        check_refused(YARD, remove, "#2: cannot remove it while others refer to it: (#6 stack)");
    }

    #[test]
    fn many_are_detached_from_one_list_at_once() -> Result<()> {
        let mut model = model(YARD);
        let detached = model.detach_and_remove_all([id(&model, 2), id(&model, 3)])?;
        assert_eq!(numbers(&detached), [5, 6]);
        assert_has(records(&model), "#5=FINISH((),#4);\n#6=STACK($,$,$,$);");
        Ok(())
    }

    #[test]
    fn deeply_spares_what_others_lead_to() -> Result<()> {
        let mut model = model(YARD);
        assert_eq!(numbers(&model.remove_deep([id(&model, 5)])?), [3, 4, 5]);
        assert_eq!(findings(&model), [""; 0]);
        Ok(())
    }

    #[test]
    fn deeply_takes_a_cycle_that_nothing_else_uses() -> Result<()> {
        let mut model = model("#1=STACK($,$,$,#2);#2=STACK($,$,$,#3);#3=STACK($,$,$,#2);");
        model.remove_deep([id(&model, 1)])?;
        assert!(model.is_empty());
        Ok(())
    }

    #[test]
    fn deeply_is_refused_while_it_is_in_use() {
        check_refused(YARD, |model| model.remove_deep([id(model, 2)]), "others refer to it");
    }

    #[test]
    fn deeply_can_detach_first() -> Result<()> {
        let mut model = model(YARD);
        let removal = model.detach_and_remove_deep([id(&model, 2), id(&model, 3)])?;
        assert_eq!(numbers(&removal.removed), [1, 2, 3]);
        assert_eq!(numbers(&removal.detached), [5, 6]);
        Ok(())
    }

    #[test]
    fn deeply_refuses_a_model_with_unread_text() {
        let mut model = cut_short(YARD);
        assert_has(model.remove_deep([id(&model, 5)]).unwrap_err(), "text that was not read");
    }
}

mod cloning {
    use super::*;

    #[test]
    fn an_edit_of_the_clone_leaves_the_original() -> Result<()> {
        let original = model(YARD);
        let mut clone = original.clone();
        assert_eq!(bytes(&clone), bytes(&original));
        clone.set(id(&original, 1), "maker", "other")?;
        assert_eq!(records(&clone), YARD.replace("mill", "other"));
        assert_eq!(records(&original), YARD);
        Ok(())
    }

    #[test]
    fn shared_instances_have_equal_ids() {
        let original = model(YARD);
        assert_eq!(id(&original.clone().clone(), 3), id(&original, 3));
    }

    #[test]
    fn a_later_id_never_reaches_an_instance_of_the_other() -> Result<()> {
        let mut original = model(YARD);
        let mut clone = original.clone();
        let copy = original.duplicate(id(&original, 1))?;
        let other = clone.duplicate(id(&original, 2))?;
        assert_eq!(clone.instance(copy).unwrap_err().kind(), ErrorKind::Id);
        assert_eq!(original.instance(other).unwrap_err().kind(), ErrorKind::Id);
        Ok(())
    }
}
