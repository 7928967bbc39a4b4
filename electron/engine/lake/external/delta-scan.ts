import { identifier, literal } from '../../compute/sql.ts';
import { setting } from '../log/protocol.ts';
import { perFile, readColumns } from '../read-files.ts';
import { scanFiles } from '../scan.ts';
import { scalarName, typeSql } from '../schema/column-type.ts';
import { decode } from '../schema/convert.ts';
import { topFields } from '../schema/delta-schema.ts';
import { storedType } from '../schema/stored-type.ts';
import { countRows, type DataFile, type Snapshot } from '../snapshot.ts';
import type { TableFolder } from '../table-folder.ts';
import { mapNested, type Naming, namingsById, physicalName } from './column-mapping.ts';
import { deletedRows } from './deletion-vector.ts';

interface Part {
  file: DataFile;
  localPath: string;
  deleted: Buffer | undefined;
}

/** Files that one `read_parquet` reads. */
interface Group {
  naming: Naming | undefined;
  parts: Part[];
  maskBytes: number;
}

/** `get_bit` takes a 32-bit position. */
const MAX_MASK_BYTES = 2 ** 27;

export function mappingMode({ metadata }: Snapshot): string {
  return setting(metadata, 'delta.columnMapping.mode') ?? 'none';
}

/** A SELECT of a version's rows, less the deleted ones. Partition values are under the table's column names. */
export async function scanDelta(folder: TableFolder, snapshot: Snapshot): Promise<string> {
  const { files } = snapshot;
  if (files.length === 0) return scanFiles(folder, snapshot, files);
  const localPaths = await folder.localPaths(files);
  const mode = mappingMode(snapshot);
  const byId = mode === 'id' ? await namingsById(folder, localPaths) : [];
  const groups: Group[] = [];
  for (const [index, file] of files.entries()) {
    const naming = mode === 'name' ? physicalName : byId[index];
    const deleted = await deletedRows(folder, file);
    const bytes = deleted?.length ?? 0;
    let group = groups.find((each) => each.naming === naming && each.maskBytes + bytes <= MAX_MASK_BYTES);
    if (!group) groups.push((group = { naming, parts: [], maskBytes: 0 }));
    group.parts.push({ file, localPath: localPaths[index] ?? '', deleted });
    group.maskBytes += bytes;
  }
  return groups.map((group) => select(snapshot, group)).join('\nUNION ALL ');
}

function select({ schema, partitionBy, metadata }: Snapshot, { naming, parts, maskBytes }: Group): string {
  const fields = topFields(metadata.schemaString);
  const columns = schema.map((column, index) => {
    const [field, type] = [fields[index], storedType(column.type)];
    const mapped = naming && field && { name: naming(field), ...mapNested(field.type, type, naming) };
    let value = mapped?.rename(`c${index}`) ?? `c${index}`;
    if (partitionBy.includes(column.name)) {
      const texts = parts.map(({ file }) => file.add.partitionValues[column.name] || null);
      value =
        scalarName(type) === 'BLOB' ? `encode(${perFile(texts, 'VARCHAR')})` : perFile(texts, typeSql(type));
    }
    const sql = `${decode(value, column)} AS ${identifier(column.name)}`;
    return { name: mapped?.name ?? column.name, type: mapped?.stored ?? type, sql };
  });
  const source = readColumns(
    parts.map(({ localPath }) => localPath),
    columns,
    countRows(parts.map(({ file }) => file)),
  );
  const filter = maskBytes > 0 ? ` WHERE ${isKept(parts)}` : '';
  return `SELECT ${columns.map(({ sql }) => sql).join(', ')} FROM ${source}${filter}`;
}

/** A lookup in the files' masks laid end to end. Unlike a join, it keeps the order of rows, which paging needs. */
function isKept(parts: Part[]): string {
  const masks = parts.map(({ deleted }) => deleted ?? Buffer.alloc(0));
  const lengths = masks.map(({ length }) => length * 8);
  let end = 0;
  const starts = lengths.map((length) => (end += length) - length);
  const bits = `from_base64(${literal(Buffer.concat(masks).toString('base64'))})::BIT`;
  return `CASE WHEN file_row_number >= ${perFile(lengths, 'BIGINT')} THEN true
ELSE get_bit(${bits}, (${perFile(starts, 'BIGINT')} + file_row_number)::INTEGER) = 0 END`;
}
