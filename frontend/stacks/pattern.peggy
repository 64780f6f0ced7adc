// Regular expressions over stack symbols. The trees are those of pattern.ts.

Pattern = _ @Alternatives

Alternatives = parts:Sequence|1.., "|" _| { return parts.length === 1 ? parts[0] : { kind: "either", parts }; }
Sequence = parts:(@Repeated _)* { return parts.length === 1 ? parts[0] : { kind: "sequence", parts }; }
Repeated = part:Primary sign:(_ @[*+?])? {
  return sign ? { kind: "repeat", part, optional: sign !== "+", again: sign !== "?" } : part;
}

Primary
  = "(" _ @Alternatives ")"
  / "." { return { kind: "symbol", names: [], negated: true }; }
  / "[" negated:"^"? _ names:(@Name _)+ "]" { return { kind: "symbol", names, negated: negated !== null }; }
  / name:Name { return { kind: "symbol", names: [name], negated: false }; }

// A dot is part of a name only between two of its other characters, so that `A.*` is `A .*`.
Name "a name"
  = "'" @$[^']+ "'"
  / '"' @$[^"]+ '"'
  / !['^] @$(NamePart+)|1.., "."|
NamePart = [^ \t\n\r\u00a0()[\]{}|*+?."]
_ "space" = [ \t\n\r\u00a0]*
