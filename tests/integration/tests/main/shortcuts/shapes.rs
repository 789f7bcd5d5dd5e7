//! A schema for each shortcut, and small changes that the shortcut must notice or be right about.

pub struct Shape {
    /// More attributes of a node and of an edge, and then the algorithms.
    parts: [&'static str; 3],
    /// What is replaced, and by what.
    pub changes: &'static [(&'static str, &'static str)],
    pub ends_on_cycles: bool,
}

impl Shape {
    pub fn with(&self, chosen: &[usize]) -> String {
        let [node, edge, algorithms] = self.parts;
        let mut text = format!(
            "SCHEMA near;
ENTITY thing; id : INTEGER; END_ENTITY;
ENTITY node SUBTYPE OF (thing);
  links : LIST OF node; closed : LIST OF node; spare : OPTIONAL LIST OF node; tags : LIST OF mark;
DERIVE made : LIST OF mark := [mark(id, ?)]; gaps : LIST OF node := [links[2], links[1]];
{node}
END_ENTITY;
ENTITY zone SUBTYPE OF (thing); INVERSE marks : SET OF mark FOR site; END_ENTITY;
ENTITY mark SUBTYPE OF (thing); site : zone; END_ENTITY;
ENTITY edge SUBTYPE OF (thing); head : node; tail : node; kind : INTEGER; {edge} END_ENTITY;
{algorithms}
{REACH}
{DESCRIBE}
END_SCHEMA;"
        );
        for (place, &index) in chosen.iter().enumerate() {
            let (old, new) = self.changes[index];
            // The first change may have taken away what the second looks for.
            assert!(place > 0 || text.contains(old), "{old}");
            text = text.replacen(old, new, 1);
        }
        text
    }
}

/// The kind, bounds and elements of an aggregate, in order.
const DESCRIBE: &str = "
FUNCTION describe(things : AGGREGATE OF GENERIC) : LIST OF INTEGER;
LOCAL ids : LIST OF INTEGER; END_LOCAL;
  ids := [NVL(SIZEOF(things), -1), NVL(SIZEOF(things + things), -1), NVL(HIBOUND(things), -1)];
  REPEAT n := LOINDEX(things) TO HIINDEX(things); ids := ids + NVL(things[n].id, -1); END_REPEAT;
  RETURN (ids);
END_FUNCTION;";

const REACH: &str = "
FUNCTION reach(here : node; trail : SET OF node) : SET OF node;
LOCAL above : LIST OF node; longer : SET OF node; all : SET OF node := []; END_LOCAL;
  above := here.links;
  longer := trail + here;
  REPEAT k := 1 TO HIINDEX(above);
    IF NOT (above[k] IN longer) THEN all := all + above[k] + reach(above[k], longer); END_IF;
  END_REPEAT;
  RETURN (all);
END_FUNCTION;";

pub const WALK: Shape = Shape {
    parts: ["result : LIST OF INTEGER := describe(reach(SELF, []));", "", ""],
    changes: &[
        ("above := here.links;", "above := here.links; trail := trail + here.closed;"),
        ("longer := trail + here;", "longer := trail + here; longer := longer + here.closed;"),
        ("longer := trail + here;", "longer := trail + here + here.closed;"),
        ("longer := trail + here;", "longer := trail + here; all := all + here;"),
        ("longer := trail + here;", "longer := trail + here; here := here.links[1];"),
        ("longer := trail + here;", "longer := trail + here; above[1] := here;"),
        ("trail : SET OF node) : SET OF node", "trail : SET OF node) : BAG OF node"),
        ("trail : SET OF node) : SET OF node", "trail : SET OF node) : LIST OF node"),
        ("trail : SET OF node) : SET OF node", "trail : SET OF node) : SET [0:9] OF node"),
        ("trail : SET OF node)", "trail : LIST OF node)"),
        ("all : SET OF node := []", "all : BAG OF node := []"),
        ("all : SET OF node := []", "all : SET [0:9] OF node := []"),
        ("all : SET OF node := []", "all : SET OF node"),
        ("all : SET OF node := []", "all : SET OF node := [here]"),
        ("here.links;", "here.spare;"),
        ("here.links;", "here.gaps;"),
        ("here.links;", "here.links - trail;"),
        ("here.links;", "QUERY(to_node <* here.links | SIZEOF(trail) < 2);"),
        ("here.links;", "NVL(here.links, [node(9, [], [], ?, [])]);"),
        ("here.links;", "here.links + QUERY(x <* [node(9, [], [], ?, [])] | here.id = 3);"),
        ("k := 1 TO", "k := 2 TO"),
        ("HIINDEX(above);", "HIINDEX(above) BY 2;"),
        ("HIINDEX(above);", "HIINDEX(above) UNTIL SIZEOF(all) > 1;"),
        ("all + above[k] + reach(above[k], longer)", "all + reach(above[k], longer) + above[k]"),
        ("all + above[k] +", "all + above[1] +"),
        ("longer); END_IF;", "longer); ELSE all := all + here; END_IF;"),
        ("RETURN (all);", "RETURN (all + here);"),
        ("reach(SELF, [])", "reach(SELF, closed)"),
        ("reach(SELF, [])", "reach(links[2], [])"),
        ("reach(SELF, [])", "reach(node(8, links, [], ?, []), [])"),
    ],
    ends_on_cycles: true,
};

pub const GATHERING: Shape = Shape {
    parts: [
        "result : LIST OF INTEGER := describe(marks_above(SELF));",
        "",
        "FUNCTION marks_above(start : node) : SET OF thing;
LOCAL found : SET OF thing := []; nodes : SET OF node; some : LIST OF thing; END_LOCAL;
  nodes := reach(start, []);
  REPEAT i := 1 TO HIINDEX(nodes);
    some := nodes[i].tags;
    REPEAT j := 1 TO HIINDEX(some); found := found + some[j]; END_REPEAT;
  END_REPEAT;
  RETURN (found);
END_FUNCTION;",
    ],
    changes: &[
        ("nodes[i].tags", "nodes[i].made"),
        ("nodes[i].tags", "nodes[i].gaps"),
        ("nodes[i].tags", "nodes[i].spare"),
        ("nodes[i].tags", "nodes[i].tags + start"),
        ("nodes[i].tags", "nodes[1].tags"),
        ("nodes[i].tags", "QUERY(tag <* nodes[i].tags | i > 1)"),
        ("nodes[i].tags", "QUERY(tag <* nodes[i].tags | SIZEOF(found) < 2)"),
        ("nodes[i].tags", "NVL(some, []) + nodes[i].tags"),
        ("nodes[i].tags;", "nodes[i].tags; some[1] := start;"),
        ("found : SET OF thing := []", "found : BAG OF thing := []"),
        ("found : SET OF thing := []", "found : SET OF thing := [start]"),
        ("found : SET OF thing := []", "found : SET OF thing"),
        ("found : SET OF thing := []", "found : SET [0:30] OF thing := []"),
        ("start : node) : SET OF thing", "start : node) : AGGREGATE OF thing"),
        ("nodes : SET OF node", "nodes : LIST OF node"),
        ("found + some[j]", "found + some[1]"),
        ("found + some[j]", "found + some[j] + nodes[i]"),
        ("RETURN (found)", "RETURN (found + nodes)"),
        ("RETURN (found)", "RETURN (found + some)"),
        ("here.links;", "here.gaps;"),
        ("reach(start, [])", "reach(start.links[2], [])"),
    ],
    ends_on_cycles: true,
};

pub const ACYCLIC: Shape = Shape {
    parts: [
        "",
        "DERIVE result : LOGICAL := is_open(SELF, [tail], kind);",
        "FUNCTION is_open(link : edge; path : SET OF node; sort : INTEGER) : LOGICAL;
LOCAL next : BAG OF edge; END_LOCAL;
  IF link.head IN path THEN RETURN (FALSE); END_IF;
  next := QUERY(e <* USEDIN(link.head, 'NEAR.EDGE.TAIL') | e.kind >= sort);
  REPEAT i := 1 TO HIINDEX(next);
    IF NOT is_open(next[i], path + link.head, sort) THEN RETURN (FALSE); END_IF;
  END_REPEAT;
  RETURN (TRUE);
END_FUNCTION;",
    ],
    changes: &[
        ("[tail], kind", "[], kind"),
        ("[tail], kind", "tail.gaps, kind"),
        ("[tail], kind", "tail.closed, 0"),
        ("path : SET OF node", "path : LIST OF node"),
        ("e.kind >= sort", "e.kind = link.kind"),
        ("e.kind >= sort", "e.id > link.id"),
        ("e.kind >= sort", "SIZEOF(path) > 1"),
        ("path + link.head,", "path + [link.head],"),
        ("path + link.head,", "path + link.head + link.head.closed,"),
        ("link.head, sort)", "link.head, 0)"),
        ("link.head, sort)", "link.head, 1 - sort)"),
        ("IF link.head IN path", "IF link.tail IN path"),
        ("USEDIN(link.head, 'NEAR.EDGE.TAIL')", "USEDIN(link.tail, 'NEAR.EDGE.HEAD')"),
        ("USEDIN(link.head, 'NEAR.EDGE.TAIL')", "USEDIN(link.head.links[1], 'NEAR.EDGE.TAIL')"),
        ("is_open(next[i]", "is_open(next[1]"),
        ("  IF link.head IN", "  path := path + link.tail.closed; IF link.head IN"),
        ("RETURN (TRUE)", "RETURN (UNKNOWN)"),
        ("RETURN (TRUE)", "RETURN (link.kind = 0)"),
    ],
    ends_on_cycles: true,
};

pub const OPENING: Shape = Shape {
    parts: [
        "",
        "DERIVE result : LIST OF INTEGER := describe(around(SELF, kind));",
        "FUNCTION around(link : edge; sort : INTEGER) : LIST OF thing;
LOCAL near : BAG OF edge := []; far : LIST OF thing := []; count : INTEGER; END_LOCAL;
  near := USEDIN(link.head, 'NEAR.EDGE.HEAD');
  REPEAT i := 1 TO HIINDEX(near);
    far := far + QUERY(e <* USEDIN(near[i].tail, 'NEAR.EDGE.TAIL') | e.kind >= sort);
  END_REPEAT;
  RETURN (far + link);
END_FUNCTION;
RULE together FOR (edge);
WHERE even : NOT ODD(SIZEOF(QUERY(e <* edge | ODD(SIZEOF(around(e, e.kind))))));
  alike : SIZEOF(QUERY(e <* edge | describe(around(e, e.kind)) <> e.result)) = 0;
  few : SIZEOF(QUERY(e <* edge | SIZEOF(around(e, e.kind)) > 3)) < 2;
END_RULE;",
    ],
    changes: &[
        ("e.kind >= sort", "e.kind >= link.kind"),
        ("e.kind >= sort", "e :<>: link"),
        ("near[i].tail", "link.tail"),
        ("far : LIST OF thing := []", "far : LIST OF thing := link.tail.tags"),
        ("far : LIST OF thing := []", "far : LIST [0:99] OF thing := []"),
        ("far : LIST OF thing := []", "far : SET OF thing := []"),
        ("count : INTEGER;", "count : INTEGER := link.id;"),
        ("far := far +", "far := far + link.head.made +"),
        ("far := far +", "sort := 1 - sort; far := far +"),
        ("far := far +", "IF near[i].kind = 1 THEN RETURN (far); END_IF; far := far +"),
        ("RETURN (far + link)", "RETURN (far + near)"),
        ("RETURN (far + link)", "count := SIZEOF(far); RETURN (far + thing(count))"),
        (
            "  near := USEDIN(link.head,",
            "  link := USEDIN(link.head, 'NEAR.EDGE.HEAD')[1]; near := USEDIN(link.head,",
        ),
    ],
    ends_on_cycles: true,
};

pub const JOIN: Shape = Shape {
    parts: [
        "",
        "",
        "FUNCTION is_marked(here : node; area : zone) : LOGICAL;
  IF SIZEOF(here.tags * area.marks) > 0 THEN RETURN (TRUE); END_IF;
  REPEAT k := 1 TO HIINDEX(here.links);
    IF is_marked(here.links[k], area) THEN RETURN (TRUE); END_IF;
  END_REPEAT;
  RETURN (FALSE);
END_FUNCTION;
RULE zones FOR (node, zone);
WHERE
  few : SIZEOF(QUERY(n <* node | SIZEOF(QUERY(z <* zone | is_marked(n, z))) > 2)) = 0;
  even : NOT ODD(SIZEOF(QUERY(n <* node | ODD(SIZEOF(QUERY(z <* zone | is_marked(n, z)))))));
  first : SIZEOF(QUERY(n <* node | NVL(describe(QUERY(z <* zone | is_marked(n, z)))[4], 0) > 11)) < 2;
END_RULE;",
    ],
    changes: &[
        ("area.marks) > 0", "area.marks) = 0"),
        ("area.marks) > 0", "area.marks) > 1"),
        ("area.marks) > 0", "area.marks) > area.id - 12"),
        ("here.tags * area.marks", "area.marks * here.tags"),
        ("here.tags * area.marks", "here.made * area.marks"),
        ("here.tags * area.marks", "here.spare[1].tags * area.marks"),
        ("here.tags * area.marks", "area.marks * area.marks"),
        ("RETURN (FALSE)", "RETURN (area.id = 13)"),
        ("RETURN (FALSE)", "RETURN (here.id = 6)"),
        ("links[k], area)", "links[k], NVL(here.tags[1].site, area))"),
        ("  REPEAT k := 1 TO HIINDEX(here", "  area := here.tags[1].site; REPEAT k := 1 TO HIINDEX(here"),
        ("zone);\nWHERE", "zone); zone := zone + zone(14); WHERE"),
        ("zone | is_marked(n, z))) > 2", "zone | is_marked(n, z) OR (z.id = 10))) > 2"),
        ("zone | is_marked(n, z))) > 2", "zone | NOT is_marked(n, z))) > 3"),
    ],
    ends_on_cycles: false,
};

pub const PROOF: Shape = Shape {
    parts: [
        "pair : LIST [2:2] OF node := pair_of(SELF, links[1]); count : INTEGER := counted(id);
first : node := links[1]; level : small := SELF.rank; rank : small := 1;",
        "",
        "TYPE small = INTEGER; WHERE low : SELF < 5; END_TYPE;
FUNCTION counted(n : INTEGER) : INTEGER; LOCAL m : INTEGER := 1; END_LOCAL;
  m := m + n; RETURN (m);
END_FUNCTION;
FUNCTION same(it : thing) : thing;
  IF 'NEAR.MARK' IN TYPEOF(it) THEN RETURN (it.site); END_IF; RETURN (it);
END_FUNCTION;
FUNCTION pair_of(a : node; b : node) : LIST [2:2] OF node;
LOCAL c : node; holder : edge; both : LIST [2:2] OF node; END_LOCAL;
  holder := edge(0, a, a, 0);
  c := NVL(b, holder.head);
  both := [a, c];
  RETURN (both);
END_FUNCTION;",
    ],
    changes: &[
        ("m := m + n;", "m := n / 2;"),
        ("m := m + n;", "m := m + n; REPEAT i := 1 TO 2; m := m * (m / 4); END_REPEAT;"),
        ("counted(id)", "counted(id / 2)"),
        ("counted(id)", "counted(id) ** -1"),
        ("first : node := links[1]", "first : node := same(tags[1])"),
        ("first : node := links[1]", "first : zone := same(tags[1])"),
        ("first : node := links[1]", "first : mark := same(tags[1])"),
        ("first : node := links[1]", "first : node := edge(0, same(made[1]), ?, 0).head"),
        ("first : node := links[1]", "first : zone := mark(0, same(SELF)).site"),
        ("first : node := links[1]", "first : LIST [1:?] OF node := links"),
        ("first : node := links[1]", "first : LIST OF UNIQUE node := links"),
        ("first : node := links[1]", "first : ARRAY [1:2] OF node := links"),
        ("first : node := links[1]", "first : SET [2:2] OF node := [SELF, links[1]]"),
        ("SELF.rank", "SELF.id"),
        ("SELF.rank", "SELF.rank + id"),
        ("SELF.rank", "counted(rank * id)"),
        ("pair_of(SELF, links[1])", "pair_of(SELF, same(tags[1]))"),
        ("edge(0, a, a, 0);", "edge(0, same(a.tags[1]), a, 0);"),
        ("edge(0, a, a, 0);", "edge(0, a, a, 0); holder.head := same(a.tags[1]);"),
        ("both := [a, c];", "both := [a, c]; both[2] := same(a.tags[1]);"),
        ("both := [a, c];", "both := [a, c]; both := both + a.links;"),
        ("both := [a, c];", "both := [a, c]; INSERT(both, a, 0);"),
        ("both := [a, c];", "both := a.links;"),
        ("both := [a, c];", "both := [a, c]; IF a.id = 2 THEN RETURN (a.closed); END_IF;"),
    ],
    ends_on_cycles: true,
};
