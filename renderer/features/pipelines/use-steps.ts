import { useApi } from '../../api/client.ts';

/** The steps of every pipeline, each with its pipeline's name. */
export function useSteps() {
  const pipelines = useApi('pipelines/list', {}).data?.pipelines ?? [];
  return pipelines.flatMap(({ name, steps }) => steps.map((step) => ({ ...step, pipeline: name })));
}

/** Every source and model, those that are ephemeral or do not compile included. */
export function useOutline() {
  return useApi('pipelines/outline', {});
}
