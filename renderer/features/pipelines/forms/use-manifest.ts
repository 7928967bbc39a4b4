import { useQuery } from '@tanstack/react-query';
import { call } from '../../../api/client.ts';
import { useDrafts } from '../drafts.ts';
import { directoryOf, kindOf } from '../files.ts';

/** The content of a pipeline's `pipeline.yml` as a form opens, unsaved text included. */
export function useManifest(pipeline: string) {
  return useQuery({
    queryKey: ['pipelines/parse-yaml', pipeline],
    gcTime: 0,
    queryFn: () => readManifest(pipeline),
  });
}

export async function readManifest(pipeline: string) {
  const files = await call('files/list', { folder: directoryOf(pipeline) });
  const file = files.find((each) => kindOf(each) === 'manifest');
  if (!file) return { content: {} };
  const { text } = useDrafts.getState().drafts[file] ?? (await call('files/read', { file }));
  return call('pipelines/parse-yaml', { text });
}
