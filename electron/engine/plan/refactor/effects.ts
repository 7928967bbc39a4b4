import type { Change, Effects } from './change.ts';
import { configure, createModel, createPipeline } from './create.ts';
import type { Project } from './project.ts';
import { deleteParam, deletePipeline, deleteTable } from './remove.ts';
import { renameModel, renamePipeline, renameSource } from './rename.ts';
import { addTest, deleteTest } from './tests.ts';

export function effectsOf(project: Project, change: Change): Effects {
  switch (change.kind) {
    case 'create-pipeline':
      return createPipeline(project, change);
    case 'rename-pipeline':
      return renamePipeline(project, change);
    case 'delete-pipeline':
      return deletePipeline(project, change);
    case 'create-model':
      return createModel(project, change);
    case 'rename-model':
      return renameModel(project, change);
    case 'rename-source':
      return renameSource(project, change);
    case 'delete-table':
      return deleteTable(project, change);
    case 'configure':
      return configure(project, change);
    case 'delete-param':
      return deleteParam(project, change);
    case 'add-test':
      return addTest(project, change);
    case 'delete-test':
      return deleteTest(project, change);
  }
}
