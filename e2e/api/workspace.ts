import { tempDirectory } from '#support/fixtures';

const ENDLESS = 'SELECT max(hash(i))::VARCHAR AS value FROM range(1000000000000) AS numbers(i)';

/** A call that stays pending until it is cancelled. */
export const ENDLESS_CALL = ['dashboards/filters', { id: 'endless/wait.yml' }] as const;

/** A workspace with a `quick` pipeline of two models, and an `endless` one that only a cancel stops. */
export function smallWorkspace() {
  return tempDirectory({
    'tarn.yml': 'version: 1\n',
    'pipelines/quick/pipeline.yml': 'description: Counts.\nparams:\n  size:\n    default: 3\n',
    'pipelines/quick/models/silver/numbers.sql': "SELECT i FROM range({{ var('size') }}) AS numbers(i)",
    'pipelines/quick/models/gold/total.sql': "SELECT count(*) AS total FROM {{ ref('numbers') }}",
    'pipelines/endless/pipeline.yml': '',
    'pipelines/endless/models/gold/never.sql': ENDLESS,
    'pipelines/endless/dashboards/wait.yml': `filters:\n  - name: value\n    options: ${ENDLESS}\n`,
  });
}
