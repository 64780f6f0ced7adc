import PPCert.Source.Names
import PPCert.Source.Steps

/-! # From the parts of a model file to a network -/

namespace PPCert.Source

structure Module where
  name : String
  variables : List Declaration
  commands : List CommandSyntax
  /-- What a copy calls each name of the text. -/
  rename : String → String := id

def distinct (what : String) (names : List String) : Except String Unit :=
  discard <| names.foldlM (init := []) fun seen name =>
    if seen.contains name then throw s!"there is more than one {what} {name}" else pure (name :: seen)

def modulesOf (items : List Item) : Except String (List Module) := do
  let originals : List Module := items.filterMap fun | .module name variables commands => some ⟨name, variables, commands, id⟩ | _ => none
  let modules ← items.foldlM (init := []) fun (earlier : List Module) => fun
    | .module name variables commands => pure (earlier ++ [⟨name, variables, commands, id⟩])
    | .copy name base pairs => do
      let some base := (originals ++ earlier).find? (·.name == base) | throw s!"there is no module {base} to copy"
      distinct "new name for" (pairs.map (·.1))
      pure (earlier ++ [{ base with name, rename := fun old => (pairs.lookup (base.rename old)).getD (base.rename old) }])
    | _ => pure earlier
  distinct "module" (modules.map (·.name))
  return modules

/-- A name among these could be read as an operator or a value. -/
def reserved : List String := ["true", "false", "func", "X", "F", "G", "U", "W", "R"]

/-- The scope with the constants, formulas and labels of `items`. A value that is given takes the place of the file's. -/
def Scope.with (scope : Scope) (items : List Item) (given : List (String × Term)) : Except String Scope := do
  let names := scope.names ++ items.filterMap fun
    | .constant name type value => some (name, .constant type (given.lookup name <|> value))
    | .formula name body => some (name, .formula body)
    | _ => none
  let labels := scope.labels ++ items.filterMap fun | .label name body => some (name, body) | _ => none
  distinct "meaning of" (reserved ++ names.map (·.1))
  distinct "label" ("init" :: "deadlock" :: labels.map (·.1))
  return { scope with names, labels }

/-- A variable starts at its `init`, or else at its least value, false or 0. Under `init ... endinit` it may start anywhere. -/
def Scope.variable (scope : Scope) (isFree : Bool) (d : Declaration) (rename : String → String) : Except String Variable := do
  let whole (type : ValueType) (t : Term) : Except String Int := return (← scope.constant type t rename).num
  let name := rename d.name
  let range ← if d.type == .bool then pure (some (0, 1)) else d.range.mapM fun (low, high) => return (← whole .int low, ← whole .int high)
  if isFree then
    let (some (low, high), none) := (range, d.initial) | throw s!"under init ... endinit, {name} needs a range and no init of its own"
    return ⟨name, range, (List.range (high + 1 - low).toNat).map fun (n : Nat) => low + n⟩
  let start := (← d.initial.mapM (whole d.type)).getD (range.elim 0 (·.1))
  unless range.all fun (low, high) => low ≤ start && start ≤ high do throw s!"{name} starts outside its range"
  return ⟨name, range, [start]⟩

def Scope.command (scope : Scope) (rename : String → String) (c : CommandSyntax) : Except String Command := do
  let updates ← c.updates.mapM fun (weight, assignments) => return (← scope.expr .double weight rename, ← assignments.mapM fun (name, value) => do
    let some (.var index type) := scope.names.lookup (rename name) | throw s!"{rename name} is not a variable"
    return (index, ← scope.expr type value rename))
  return ⟨← scope.expr .bool c.guard rename, updates⟩

/-- The commands without an action come first, and then the actions in the order in which they appear. -/
def Scope.actions (scope : Scope) (modules : List Module) : Except String (List Action) := do
  let own ← modules.mapM fun m => m.commands.mapM fun c => return (m.rename c.action, ← scope.command m.rename c)
  return ("" :: own.flatten.map (·.1)).eraseDups.map fun name =>
    let parties := own.map fun commands => (commands.filter (·.1 == name)).map (·.2)
    ⟨name, if name == "" then [parties.flatten] else parties.filter (!·.isEmpty)⟩

/-- The label "init". -/
def Network.start (N : Network) : Expr :=
  .all <| N.initial :: N.variables.toList.zipIdx.filterMap fun (v, i) =>
    match v.starts with
    | [value] => some (.binary .equal (.var i) (.constant value))
    | _ => none

/-- A model, with the names that a query may use. -/
structure Prism extends Network where
  scope : Scope
  rewards : List (Option String × List (RewardItem Term))

def Prism.of (items : List Item) (given : List (String × Term)) : Except String Prism := do
  let modules ← modulesOf items
  let declared : List (Declaration × (String → String)) := (items.filterMap fun | .global d => some (d, id) | _ => none) ++
    modules.flatMap fun m => m.variables.map (·, m.rename)
  let scope ← Scope.with { names := declared.zipIdx.map fun ((d, rename), i) => (rename d.name, .var i d.type) } items given
  let types := items.filterMap fun | .type type => some type | _ => none
  let initials := items.filterMap fun | .initial condition => some condition | _ => none
  if 1 < types.length || 1 < initials.length then throw "the type or the initial states are given twice"
  let rewards := items.filterMap fun | .rewards name items => some (name, items) | _ => none
  distinct "reward structure" (rewards.filterMap (·.1))
  let network : Network := {
    type := types.headD .mdp
    variables := (← declared.mapM fun (d, rename) => scope.variable (!initials.isEmpty) d rename).toArray
    actions := ← scope.actions modules
    initial := (← initials.head?.mapM (scope.expr .bool)).getD .true }
  return { network with rewards, scope := { scope with builtIn := [("init", network.start), ("deadlock", network.deadlock)] } }

end PPCert.Source
