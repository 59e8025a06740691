/** What the words of tasks.md leave open, and the journal can settle. */
export interface Question {
  /**
   * - `id`: is this the id of a task?
   * - `words`: has a task these words?
   * - `gate`: has a gate these words?
   * - `quoted`: was this recorded as a part of a task, a command or another gate, and not as a gate?
   * - `batch`: is this the name of the current batch?
   */
  about: "id" | "words" | "gate" | "quoted" | "batch";
  text: string;
}

export type Answerer = (question: Question) => boolean;
