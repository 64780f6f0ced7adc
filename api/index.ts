/** The library: the same jobs as the command line. The checker alone is `ppcert/checker`. */
export type { Certificate } from "../checker/index.js";
export { InputError, type Place } from "../common/errors.js";
export { DEFAULT_LIMITS, type Limits } from "../common/limits.js";
export type { Format } from "../common/formats.js";
export type { Target } from "../proofs/index.js";
export { audit, type AuditOptions, type AuditReport, type AuditResult } from "./audit/index.js";
export { formatCertificate } from "./files/certificate-text.js";
export { check, type CheckOptions, type CheckReport, type CheckResult } from "./check/index.js";
export { NotAProof } from "./check/verifier.js";
export { compile, type CompileOptions } from "./compile/index.js";
export { exportCertificate, type Exported, type ExportOptions } from "./export/index.js";
export type { Effect, Explanation, Way } from "./explain/explanation.js";
export type { Input } from "./files/index.js";
export { gate, type GateModel, type GateOptions, type GateReport, type GateResult } from "./gate/index.js";
export type { QueryOptions } from "./jobs/asking.js";
export type { Answer, Encoding, Verdict } from "./jobs/goal.js";
export type { EffortOptions, LimitOptions, ModelOptions } from "./jobs/options.js";
export { prove, type ProveOptions, type ProveReport, type Strategy } from "./prove/index.js";
export {
  type ExitCode,
  exitCodeOf,
  type MaybeVerified,
  type ModelFacts,
  type Problem,
  type Report,
  type Result,
  type Trusted,
  type TrustedOrLean,
  type Verification,
} from "./jobs/report.js";
export { sweep, type SweepOptions, type SweepReport, type SweepResult } from "./prove/sweep.js";
