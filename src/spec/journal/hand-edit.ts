import type { EditEvent, JournalEvent } from "../schema/shapes.js";

/** True for what a person, or an agent without specctl, did to the files. Its actor says nothing of who that was. */
export function isHandEdit(event: JournalEvent): event is EditEvent {
  return event.event === "edit" && !event.source;
}
