import type { OutputFiles } from '../formats/folder.js';
import type { TaskResult } from '../job/task.js';

/** What each file of tasks/ exports. */
export interface Presenter<Result extends TaskResult = TaskResult> {
  /** For the terminal. */
  summary(result: Result): string;
  /** The data files beside result.json. */
  files(result: Result): OutputFiles | Promise<OutputFiles>;
  /** report.html. What imports the plotting library is to be loaded only when this is called. */
  page(result: Result): Promise<string>;
}

export async function presenterOf({ job }: TaskResult): Promise<Presenter> {
  return (await import(`./tasks/${job.task ?? 'dynamics'}.js`)) as Presenter;
}
