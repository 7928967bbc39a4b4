import { useMutation } from '@tanstack/react-query';
import { useEffect, useRef, useState } from 'react';
import type { Input, Output } from '../../../electron/api/contract.ts';
import { ApiError, call, failureOf, refresh } from '../../api/client.ts';
import { navigate } from '../../app/route.ts';
import { Button } from '../../components/controls/button.tsx';
import { LoadingState } from '../../components/feedback/loading-state.tsx';
import { ProblemView } from '../../components/feedback/problem-view.tsx';
import { Progress } from '../../components/feedback/progress.tsx';
import { Dialog } from '../../components/overlays/dialog.tsx';
import { toast, toastError, toastWarning } from '../../components/overlays/toast.tsx';
import { formatBytes, formatCount } from '../../format/quantity.ts';
import { optionLabel, readingFields } from '../pipelines/forms/reading-fields.ts';
import { KEEP_FIELD } from '../pipelines/forms/source-kinds.ts';
import { editsOf, type Typed, YamlFields } from '../pipelines/forms/yaml-fields.tsx';
import { DestinationFields, type Target } from './destination-fields.tsx';
import styles from './import.module.css';
import { closeImport } from './import-state.ts';
import { PreviewPane } from './preview-pane.tsx';
import { usePreview } from './use-preview.ts';
import { useUpload } from './use-upload.ts';

export function ImportDialog({ files }: { files: File[] }) {
  const upload = useUpload(files);
  const [target, setTarget] = useState<Target>({});
  const [typed, setTyped] = useState<Typed>({});
  const [textColumns, setTextColumns] = useState<string[]>();
  const [sheets, setSheets] = useState<string[]>();

  const name = (target.source ?? target.name ?? upload.suggestion ?? '').trim();
  const edits = editsOf([...readingFields({ sheets }), KEEP_FIELD], [], typed);
  const request = upload.ids && {
    uploads: upload.ids,
    table: `bronze.${name}`,
    pipeline: target.source ? undefined : target.pipeline,
    options: {
      ...Object.fromEntries(edits.map(({ path, value }) => [String(path.at(-1)), value ?? null])),
      text_columns: textColumns?.length === 0 ? null : textColumns,
    },
  };
  const { preview, error, isStale } = usePreview(request, upload.isComplete);
  const detected = preview?.files.find((file) => file.detected)?.detected;
  if (detected?.sheets && detected.sheets !== sheets) setSheets(detected.sheets);

  const confirm = useConfirm();
  const isReadable = preview?.files.some((file) => !file.error) ?? false;
  const isReady = upload.isComplete && isReadable && !error;
  const failure = upload.error ?? error ?? confirm.error;
  const size = files.reduce((sum, file) => sum + file.size, 0);
  const plan = preview?.isNew
    ? `Creates bronze.${name} and a starter silver model in the pipeline ${preview.pipeline}.`
    : `Adds to bronze.${name}, and saves these options with its source.`;

  return (
    <Dialog
      size="xl"
      title={`Import ${files.length === 1 ? files[0]?.name : formatCount(files.length, 'file')}`}
      description={`${formatBytes(size)} · Nothing is added to the workspace until you import.`}
      onClose={closeImport}
      actions={
        <>
          <div className={styles.plan}>
            {upload.isComplete || upload.error ? (
              isReady && !isStale && plan
            ) : (
              <Progress label="Reading the files" value={upload.sent} max={size} />
            )}
          </div>
          <Button onClick={closeImport}>Cancel</Button>
          <Button
            onClick={() => request && confirm.mutate(request)}
            variant="primary"
            disabled={!isReady}
            busy={confirm.isPending || (isReady && isStale)}
          >
            Import
          </Button>
        </>
      }
    >
      <div className={styles.layout}>
        <fieldset className={styles.options} aria-label="Options" disabled={confirm.isPending}>
          <DestinationFields
            isTaken={!isStale && !error && preview?.isNew === false}
            target={target}
            name={target.name ?? name}
            onChange={setTarget}
          />
          <YamlFields
            fields={readingFields({
              ...withoutChosen(detected, preview?.choices),
              format: detected?.format,
              sheets,
            })}
            content={{ files: preview?.choices }}
            typed={typed}
            onChange={setTyped}
          />
          <div className={styles.wide}>
            <YamlFields fields={[KEEP_FIELD]} content={preview?.choices} typed={typed} onChange={setTyped} />
          </div>
        </fieldset>
        <div className={styles.preview} aria-busy={isStale}>
          {failure ? (
            <div className={styles.notices}>
              <ProblemView problem={failureOf(failure)} announce />
            </div>
          ) : null}
          {preview && (isReadable || (upload.isComplete && !isStale)) ? (
            <PreviewPane
              preview={preview}
              isPartial={!upload.isComplete}
              textColumns={textColumns ?? preview.choices.text_columns ?? []}
              onTextColumns={setTextColumns}
              onChoose={(option, choice) =>
                setTyped({ ...typed, [optionLabel(option) ?? option]: String(choice) })
              }
            />
          ) : (
            !failure && <LoadingState />
          )}
        </div>
      </div>
    </Dialog>
  );
}

/** An option that was given is reported as used, which says nothing of what detection would find. */
function withoutChosen(detected: object = {}, choices: object = {}): object {
  return Object.fromEntries(Object.entries(detected).filter(([key]) => !(key in choices)));
}

/** Closing the dialog cancels the import. */
function useConfirm() {
  const running = useRef<AbortController>(undefined);
  useEffect(() => () => running.current?.abort(), []);
  return useMutation({
    async mutationFn(request: Input<'imports/confirm'>) {
      running.current = new AbortController();
      const report = await call('imports/confirm', request, running.current.signal);
      const [first] = report.files;
      if (first?.error && report.files.every(({ error }) => error))
        throw new ApiError({ ...first.error, code: 'invalid' });
      await refresh('tables/list', 'pipelines/list');
      announce(report);
      navigate('lake', report.show);
      closeImport();
    },
  });
}

function announce(report: Output<'imports/confirm'>): void {
  const { files, table, loaded, rejected, warnings } = report;
  toast(
    files.some(({ status }) => status === 'loaded' || status === 'replaced')
      ? `Loaded ${formatCount(loaded, 'row')} into ${table}, and rejected ${formatCount(rejected)}`
      : 'Already imported, so nothing was added',
  );
  const failed = files.flatMap(({ error }) => error ?? []);
  if (failed[0]) toastWarning(`${formatCount(failed.length, 'file')} could not be read`, failed[0]);
  if (warnings[0]) toastWarning(`The import has ${formatCount(warnings.length, 'warning')}`, warnings[0]);
  if ('modelFailure' in report)
    toastError('The rows are loaded, but a model failed', new ApiError(report.modelFailure));
}
