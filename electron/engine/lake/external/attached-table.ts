import type { AnySession } from '../../compute/any-session.ts';
import { subquery } from '../../compute/sql.ts';
import { TarnError } from '../../errors.ts';
import { backendOf, dialectOf } from '../backend.ts';
import type { Commit, Point } from '../history.ts';
import { netChanges, requireComparable } from '../changes/changes.ts';
import { CHANGE_TYPE } from '../changes/recorded-changes.ts';
import { type Snapshot, without } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { Table } from '../table.ts';
import type { Attachments } from './attachments.ts';
import type { Source } from './source.ts';

/** `external.NAME`. The folder that it inherits is an empty place in the lake, so no write can reach the real one. */
export class AttachedTable extends Table {
  constructor(
    folder: TableFolder,
    private readonly attachments: Attachments,
  ) {
    super(folder);
  }

  override get isRemote(): boolean {
    return this.attachments.isRemote(this.name);
  }

  override async latest(): Promise<Snapshot | undefined> {
    try {
      return await (await this.attachments.source(this.name))?.latest();
    } catch (error) {
      if (!(error instanceof TarnError) || error.code !== 'not-found') throw error;
      throw new TarnError('not-found', `The location of ${this.name} is missing. ${error.message}`, {
        hint: 'Put the files back, or detach the table.',
        cause: error,
      });
    }
  }

  override async at(point: Point): Promise<Snapshot> {
    return (await this.source()).at(point);
  }

  override readable(point: Point): Promise<Snapshot> {
    return this.at(point);
  }

  override async history(limit?: number): Promise<Commit[]> {
    return (await this.source()).history(limit);
  }

  override async scan(snapshot: Snapshot, session?: AnySession): Promise<string> {
    if (!snapshot.external && snapshot.files.length === 0) return super.scan(snapshot, session);
    const source = await this.source();
    if (session?.engine !== 'spark') return source.scan(snapshot);
    const { folder, layout, files } = source.plainFiles(snapshot);
    return (await backendOf(session)).scan(folder, layout, files);
  }

  override async changes(from: Snapshot | undefined, to: Snapshot, session?: AnySession): Promise<string> {
    requireComparable(this.name, from, to);
    if (!from) return `SELECT *, 'insert' AS ${CHANGE_TYPE} FROM ${subquery(await this.scan(to, session))}`;
    // Under one schema, a file that both versions have holds no change.
    const isSameSchema = from.metadata.schemaString === to.metadata.schemaString;
    const only = async (side: Snapshot, other: Snapshot) => ({
      schema: side.schema,
      select: await this.scan(
        isSameSchema ? { ...side, files: without(side.files, other.files) } : side,
        session,
      ),
    });
    return netChanges(await dialectOf(session), await only(from, to), await only(to, from));
  }

  override stageProperties(): never {
    throw readOnly(this.name);
  }

  override stage(): never {
    throw readOnly(this.name);
  }

  override stageCompaction(): never {
    throw readOnly(this.name);
  }

  override stageRestore(): never {
    throw readOnly(this.name);
  }

  private async source(): Promise<Source> {
    const source = await this.attachments.source(this.name);
    if (source) return source;
    throw new TarnError('not-found', `${this.name} is not attached.`);
  }
}

function readOnly(name: string): TarnError {
  return new TarnError('usage', `${name} is attached, and Tarn never writes to an attached table.`, {
    hint: 'Use the engine that writes it, or copy its rows with a model.',
  });
}
