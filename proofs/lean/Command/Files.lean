/-! # Reading files as people save them -/

namespace Command

def withoutMark (bytes : ByteArray) : ByteArray :=
  let mark := "\uFEFF".toUTF8
  if bytes.extract 0 mark.size == mark then bytes.extract mark.size bytes.size else bytes

def readBytes (path : String) : IO ByteArray := do
  return withoutMark (← if path == "-" then (← IO.getStdin).readBinToEnd else IO.FS.readBinFile path)

/-- After the two bytes of the mark. -/
def utf16 (bytes : ByteArray) (isBigEndian : Bool) : List Char :=
  let units := (List.range' 1 (bytes.size / 2 - 1)).map fun i =>
    let (a, b) := ((bytes[2 * i]?.getD 0).toNat, (bytes[2 * i + 1]?.getD 0).toNat)
    if isBigEndian then 256 * a + b else 256 * b + a
  let codes := units.foldl (init := []) fun (earlier : List Nat) unit => match earlier with
    | high :: rest => if high / 0x400 == 0x36 && unit / 0x400 == 0x37 then (0x10000 + high % 0x400 * 0x400 + unit % 0x400) :: rest else unit :: earlier
    | [] => [unit]
  codes.reverse.map Char.ofNat

/-- UTF-8, UTF-16 with its mark, or else Latin-1. -/
def readText (path : String) : IO (List Char) := do
  let bytes ← readBytes path
  match (bytes.extract 0 2).toList with
  | [0xFF, 0xFE] => return utf16 bytes false
  | [0xFE, 0xFF] => return utf16 bytes true
  | _ => return ((String.fromUTF8? bytes).map (·.toList)).getD (bytes.toList.map Char.ofUInt8)

end Command
