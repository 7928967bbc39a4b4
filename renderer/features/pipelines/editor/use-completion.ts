import { useApi } from '../../../api/client.ts';
import type { Pipeline } from '../../../api/types.ts';
import { useOutline } from '../use-steps.ts';
import { completeTemplate } from './template-completion.ts';
import { completeYaml } from './yaml-completion.ts';

export function useCompletion(pipeline: Pipeline, file: string, isYaml: boolean) {
  const outline = useOutline().data;
  const schema = useApi('pipelines/yaml-schema', { file }, { enabled: isYaml, staleTime: Infinity }).data;
  const macros = outline?.macros[pipeline.name] ?? [];
  return ({ text, offset }: { text: string; offset: number }) => {
    if (!isYaml) {
      const nodes = outline?.nodes.filter((node) => node.file !== file) ?? [];
      return completeTemplate(text, offset, { nodes, params: pipeline.params, macros });
    }
    const tests = macros.flatMap((name) => /^test_(.+)/.exec(name)?.[1] ?? []);
    return completeYaml(text, offset, schema ?? {}, tests);
  };
}
