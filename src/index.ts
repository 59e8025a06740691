export type { Check } from "./model/check.js";
export type { CheckpointInput } from "./model/checkpoint.js";
export { SpecctlError } from "./model/errors.js";
export type { HostName } from "./model/hosts.js";
export type { Outcome } from "./model/outcome.js";
export type {
  CheckpointType,
  Failure,
  Finding,
  Job,
  JobState,
  JournalEvent,
  Kind,
  Phase,
  Priority,
  Progress,
  ResumeFinding,
  SpecSummary,
  Status,
  TaskState,
  TaskView,
  UnreadableSpec,
  Verdict,
  Warning,
} from "./model/shapes.js";
export { type ArchiveInput, archive } from "./operations/archive.js";
export { type CheckpointResult, checkpoint } from "./operations/checkpoint.js";
export { type Diagnosis, doctor } from "./operations/doctor.js";
export { type ImportedSpec, type ImportInput, type ImportReport, importSpecs } from "./operations/import.js";
export { type InitInput, init } from "./operations/init.js";
export { type JobList, type JobsInput, listJobs } from "./operations/jobs/list.js";
export type { StepResult } from "./operations/jobs/request.js";
export { type RunStepInput, runStep } from "./operations/jobs/run.js";
export { type StopInput, type StoppedJobs, stopJobs } from "./operations/jobs/stop.js";
export { type WaitInput, waitForJobs } from "./operations/jobs/wait.js";
export { type LintInput, lint } from "./operations/lint.js";
export { type ListInput, list, type SpecList } from "./operations/list.js";
export { type Log, type LogInput, log } from "./operations/log.js";
export { type Mode, type ModeInput, mode } from "./operations/mode.js";
export { type Note, type NoteInput, note } from "./operations/note.js";
export { type Repair, type RepairInput, repair } from "./operations/repair/repair.js";
export { restore } from "./operations/restore.js";
export { type ResumeInput, type Resumption, resume } from "./operations/resume.js";
export { type SearchInput, type SearchResult, type SearchResults, search } from "./operations/search.js";
export { type SetStatusInput, setStatus } from "./operations/set-status.js";
export { type SetupInput, type SetupResult, setup } from "./operations/setup/setup.js";
export { type SpecStatus, status } from "./operations/status.js";
export { type Steering, type SteeringDocument, type SteeringInput, steering } from "./operations/steering.js";
export type { SpecInput } from "./operations/summary.js";
export { type AddTaskInput, addTask } from "./operations/tasks/add.js";
export { addDependency, type DependencyInput, removeDependency } from "./operations/tasks/dependency.js";
export { type Discovery, discoverTasks } from "./operations/tasks/discover.js";
export { type CompletedTask, type CompleteTaskInput, completeTask } from "./operations/tasks/done.js";
export { type DropTaskInput, dropTask } from "./operations/tasks/drop.js";
export { type FailedTask, type FailTaskInput, failTask } from "./operations/tasks/fail.js";
export { type ApprovedGate, type ApproveGateInput, approveGate } from "./operations/tasks/gate.js";
export { type ListTasksInput, listTasks, type TaskList } from "./operations/tasks/list.js";
export { type NextTask, type NextTaskInput, nextTask } from "./operations/tasks/next.js";
export { resetTask } from "./operations/tasks/reset.js";
export { type StartTaskInput, startTask } from "./operations/tasks/start.js";
export type { TaskInput, TaskResult } from "./operations/tasks/view.js";
export { type Report, type ValidateInput, validate } from "./operations/validate.js";
export { type WatchEvent, type WatchInput, watch } from "./operations/viewing/watch.js";
export { openWorkspace, type Workspace, type WorkspaceOptions } from "./workspace/workspace.js";
