import PPCert.Program.Claims
import PPCert.Program.Models

/-! # From the bytes of a certificate to its statements -/

namespace PPCert
open Std

structure Request where
  /-- The certificate: JSON in UTF-8. -/
  bytes : ByteArray
  /-- More claims for its proofs, as a JSON list of `{"proof": place from 0, "claim": claim}`. -/
  extraClaims : ByteArray := "[]".toUTF8
  /-- The limit on the length of a numeral plus the size of its exponent. -/
  maxDigits : Nat := 20000

/-- What the reader of a proof's evidence needs to know of the model. -/
inductive Layout where
  | system (variables : Variables)
  | automaton (tables : Tables) (moments : Bool)

/-- A statement, with its evidence still unread. -/
structure Proof extends Statement where
  members : Members
  layout : Layout

def ruleMembers : List String := ["claims", "upper", "lower", "direction", "exact", "infinite"]

def readClaims (proof : Members) (extra : List Claim) : Reader (List Claim) := do
  let own ← (← proof.required "claims").each readClaim
  demand (!own.isEmpty) "a proof has no claim"
  return own ++ extra

def readSystemProof (model : Equations) (variables : Variables) (json : Json) (extra : List Claim) : Reader Proof := do
  let proof ← json.members ruleMembers
  let claims ← readClaims proof extra
  for claim in claims do
    let .value x := claim.subject | throw "a system has only values"
    demand (variables.known.contains x && !claim.forSome && claim.starts.isEmpty) "a claim does not fit the system"
  return ⟨⟨.equations model, claims⟩, proof, .system variables⟩

def readAutomatonProof (tables : Tables) (json : Json) (extra : List Claim) : Reader Proof := do
  let proof ← json.members ("measure" :: "strategy" :: "least" :: "average" :: "horizon" :: ruleMembers)
  let (model, moments) ← tables.measured ((proof.optional "measure").getD (.object #[]))
  let claims ← readClaims proof extra
  demand (claims.all (·.fits tables.states.contains model.target.isSome moments)) "a claim does not fit the model or the measure"
  demand (!proof.has "strategy" || claims.all (·.forSome)) "a proof with a strategy has a claim about every scheduler"
  demand (!proof.has "least" || model.isFlat) "least is misplaced, since the stack can grow"
  let strategy ← (proof.optional "strategy").mapM tables.readStrategy
  let model : Model := if model.choices.isEmpty then .automaton model.toAutomaton else .process model strategy
  return ⟨⟨model, claims⟩, proof, .automaton tables moments⟩

def readOwnProofs (members : Members) (extraClaims : Json) : Reader (List Proof) := do
  let proofs ← (← members.required "proofs").items
  demand (!proofs.isEmpty) "there is no proof"
  let extra ← extraClaims.each fun json => do
    let members ← json.members ["proof", "claim"]
    let place ← (← members.required "proof").natural
    demand (place < proofs.size) "an extra claim is for a proof that does not exist"
    return (place, ← readClaim (← members.required "claim"))
  let readEach (read : Json → List Claim → Reader Proof) :=
    proofs.toList.mapIdxM fun place json => read json ((extra.filter (·.1 == place)).map (·.2))
  let model ← members.required "model"
  let .object modelMembers := model | throw "an object is expected"
  match ← (← Members.required modelMembers "kind").text with
  | "pps" => let (equations, variables) ← readEquations model; readEach (readSystemProof equations variables)
  | "ppda" => readEach (readAutomatonProof (← readTables model))
  | _ => throw "the kind of model is unknown"

def readProofs (certificate extraClaims : Json) : Reader (List Proof) := do
  let members ← certificate.members ["format", "model", "proofs", "meta"]
  demand ((← (← members.required "format").text) == "ppcert/1") "the format is unknown"
  readOwnProofs members extraClaims

/-- In `ppcert/2`, the proofs of the answers' parts follow the certificate's own. What the answers say of the source is not read. -/
def readAllProofs (certificate extraClaims : Json) : Reader (List Proof) := do
  let members ← certificate.members ["format", "model", "proofs", "meta", "recipe", "answers"]
  unless (members.optional "format") matches some (.string "ppcert/2") do return ← readProofs certificate extraClaims
  let own ← readOwnProofs members extraClaims
  let inner ← (← members.required "answers").each fun answer => do
    (← (← answer.members ["query", "from", "hints", "claims", "parts"]).required "parts").each fun part => do
      ((← part.members ["name", "certificate"]).optional "certificate").elim (pure []) (readProofs · (.array #[]))
  return own ++ inner.flatten.flatten

def Request.proofs (request : Request) : Except String (List Proof × Names) := do
  (readAllProofs (← Json.parse request.bytes) (← Json.parse request.extraClaims)).from request.maxDigits ∅

/-- The statements, or why the certificate is malformed. -/
def Request.read (request : Request) : Except String (List Statement) := request.proofs.map (·.1.map (·.toStatement))

end PPCert
