import { TarnError } from '../../errors.ts';
import type { Change } from './change.ts';
import type { Project } from './project.ts';

/** Refuses the changes that rest on Tarn's own layout, where a dbt project's config decides names and places. */
export function refuseInDbtProject(project: Project, change: Change): void {
  if (change.kind === 'rename-pipeline' || change.kind === 'delete-pipeline') {
    if (project.pipeline(change.pipeline).directory !== '.') return;
    throw new TarnError(
      'unsupported',
      'This dbt project is the workspace itself, so it cannot be renamed or deleted here.',
      {
        hint: 'Its name is in dbt_project.yml.',
      },
    );
  }
  const declared = 'table' in change ? project.catalog.tables.get(change.table) : undefined;
  if (!declared?.pipeline.dbt || 'source' in declared) return;
  throw new TarnError('unsupported', `${declared.name} belongs to a dbt project.`, {
    hint: "Make this change in the project's SQL and YAML files, which the editor opens.",
  });
}
