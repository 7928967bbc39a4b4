/** The name of a pipeline's file trigger, among those of its schedules. */
export const ON_FILE = 'on_file';
