import protobuf from 'protobufjs';
import type { SparkColumn, SparkScalar, SparkType } from './types.ts';

// The part of Spark Connect that Tarn uses. Field numbers are those of the spark.connect package; a field that is
// left out is skipped when read. A oneof is declared only where its name is read, as the bytes are the same.
const SCHEMA = `
syntax = "proto3";
message Empty {}
message User { string user_id = 1; }

message Plan { Relation root = 1; Command command = 2; }
message Relation { Read read = 2; Project project = 3; Sql sql = 10; CollectMetrics collect_metrics = 29; }
message CollectMetrics { Relation input = 1; string name = 2; repeated Expression metrics = 3; }
message Sql { string query = 1; }
message Read { DataSource data_source = 2; }
message DataSource { string format = 1; string schema = 2; map<string, string> options = 3; repeated string paths = 4; }
message Project { Relation input = 1; repeated Expression expressions = 3; }
message Expression { ExpressionString expression_string = 4; }
message ExpressionString { string expression = 1; }
message Command { Write write = 2; CreateView create_view = 3; SqlCommand sql_command = 5; }
message SqlCommand { Relation input = 6; }
message CreateView { Relation input = 1; string name = 2; bool replace = 4; }
message Write {
  enum Mode { UNSPECIFIED = 0; ERROR_IF_EXISTS = 3; }
  Relation input = 1; string source = 2; string path = 3; Mode mode = 5;
  repeated string partitioning_columns = 7; map<string, string> options = 9;
}

message DataType {
  oneof kind {
    Empty void = 1; Empty binary = 2; Empty boolean = 3; Empty byte = 4; Empty short = 5; Empty integer = 6;
    Empty long = 7; Empty float = 8; Empty double = 9; Decimal decimal = 10; Empty string = 11; Empty char = 12;
    Empty varchar = 13; Empty date = 14; Empty timestamp = 15; Empty timestamp_ntz = 16;
    Empty calendar_interval = 17; Empty year_month_interval = 18; Empty day_time_interval = 19;
    Array array = 20; Struct struct = 21; Map map = 22; Empty variant = 25; Empty time = 28;
  }
}
message Decimal { int32 scale = 1; int32 precision = 2; }
message Array { DataType element = 1; }
message Map { DataType key = 1; DataType value = 2; }
message Struct { repeated Field fields = 1; }
message Field { string name = 1; DataType type = 2; }

message ExecutePlanRequest {
  string session_id = 1; User user = 2; Plan plan = 3; string client_type = 4; repeated Option options = 5;
  string operation_id = 6; string server_session = 8;
}
message Option { Reattach reattach = 1; }
message Reattach { bool reattachable = 1; }
message ReattachExecuteRequest {
  string session_id = 1; User user = 2; string operation_id = 3; string client_type = 4;
  string last_response_id = 5; string server_session = 6;
}
message ExecutePlanResponse {
  ArrowBatch arrow_batch = 2; repeated Observed observed = 6; DataType schema = 7; string response_id = 13;
  Empty complete = 14; Progress progress = 18;
}
message Observed { repeated Literal values = 2; }
message Literal { optional int64 long = 7; }
message ArrowBatch { bytes data = 2; }
message Progress { repeated Stage stages = 1; int64 running_tasks = 2; }
message Stage { int64 id = 1; int64 ended_tasks = 3; bool done = 5; }

message AnalyzePlanRequest { string session_id = 1; User user = 2; string client_type = 3; SchemaOf schema = 4; string server_session = 17; }
message SchemaOf { Plan plan = 1; }
message AnalyzePlanResponse { Schema schema = 2; }
message Schema { DataType schema = 1; }

message ConfigRequest { string session_id = 1; User user = 2; Operation operation = 3; string client_type = 4; string server_session = 8; }
message Operation { Pairs set = 1; }
message Pairs { repeated Pair pairs = 1; }
message Pair { string key = 1; optional string value = 2; }
message ConfigResponse { string server_session = 4; }

message InterruptRequest {
  enum Which { UNSPECIFIED = 0; ALL = 1; }
  string session_id = 1; User user = 2; string client_type = 3; Which which = 4;
}
message InterruptResponse {}
message ReleaseSessionRequest { string session_id = 1; User user = 2; string client_type = 3; }
message ReleaseSessionResponse {}

message FetchErrorDetailsRequest { string session_id = 1; User user = 2; string error_id = 3; string client_type = 4; }
message FetchErrorDetailsResponse { repeated Thrown errors = 2; }
message Thrown { string message = 2; }

// google.rpc.Status and ErrorInfo, which come in the trailer of a failed call.
message Status { repeated Detail details = 3; }
message Detail { string type_url = 1; bytes value = 2; }
message ErrorInfo { string reason = 1; map<string, string> metadata = 3; }
`;

const { root } = protobuf.parse(SCHEMA, { keepCase: true });

export type Relation =
  | { sql: { query: string } }
  | {
      read: {
        data_source: { format: string; schema?: string; options: Record<string, string>; paths: string[] };
      };
    }
  | {
      collect_metrics: {
        input: Relation;
        name: string;
        metrics: { expression_string: { expression: string } }[];
      };
    }
  | { project: { input: Relation; expressions: { expression_string: { expression: string } }[] } };

interface Write {
  input: Relation;
  source: string;
  path: string;
  mode: 'ERROR_IF_EXISTS';
  partitioning_columns: string[];
  options: Record<string, string>;
}

export type Command =
  | { sql_command: { input: Relation } }
  | { create_view: { input: Relation; name: string; replace: boolean } }
  | { write: Write };

export type Plan = { root: Relation } | { command: Command };

export type DataType =
  | { kind?: SparkScalar | 'char' | 'varchar' }
  | { kind: 'decimal'; decimal: { precision?: number; scale?: number } }
  | { kind: 'array'; array: { element: DataType } }
  | { kind: 'map'; map: { key: DataType; value: DataType } }
  | { kind: 'struct'; struct: { fields: { name?: string; type: DataType }[] } };

export interface Progress {
  stages: { id?: number; ended_tasks?: number; done?: boolean }[];
  running_tasks?: number;
}

/** Without the fields that name the session, which every request has. */
export interface Requests {
  ExecutePlan: { plan: Plan; operation_id: string; options: { reattach: { reattachable: boolean } }[] };
  ReattachExecute: { operation_id: string; last_response_id?: string };
  AnalyzePlan: { schema: { plan: Plan } };
  Config: { operation: { set: { pairs: { key: string; value: string }[] } } };
  Interrupt: { which: 'ALL' };
  ReleaseSession: object;
  FetchErrorDetails: { error_id: string };
}

export type Method = keyof Requests;

export interface Messages {
  ExecutePlanResponse: {
    arrow_batch?: { data: Uint8Array };
    observed: { values: { long?: number }[] }[];
    schema?: DataType;
    progress?: Progress;
    response_id?: string;
    complete?: object;
  };
  AnalyzePlanResponse: { schema: { schema: DataType } };
  ConfigResponse: { server_session?: string };
  InterruptResponse: object;
  ReleaseSessionResponse: object;
  FetchErrorDetailsResponse: { errors: { message?: string }[] };
  Status: { details: { type_url: string; value: Uint8Array }[] };
  ErrorInfo: { reason?: string; metadata?: Record<string, string> };
}

export type Response<Name extends Method> =
  Messages[`${Name extends 'ReattachExecute' ? 'ExecutePlan' : Name}Response`];

export function decodeResponse<Name extends Method>(method: Name, bytes: Uint8Array): Response<Name> {
  const asked: Method = method;
  return decode(`${asked === 'ReattachExecute' ? 'ExecutePlan' : asked}Response`, bytes) as Response<Name>;
}

export function encode(method: Method, request: object): Buffer {
  const type = root.lookupType(`${method}Request`);
  return Buffer.from(type.encode(type.fromObject(request)).finish());
}

export function decode<Name extends keyof Messages>(name: Name, bytes: Uint8Array): Messages[Name] {
  const type = root.lookupType(name);
  return type.toObject(type.decode(bytes), { longs: Number, arrays: true, oneofs: true }) as Messages[Name];
}

export function columnsOf(schema: DataType | undefined): SparkColumn[] {
  if (schema?.kind !== 'struct') return [];
  return schema.struct.fields.map(({ name = '', type }) => ({ name, type: typeOf(type) }));
}

function typeOf(type: DataType): SparkType {
  switch (type.kind) {
    case 'decimal':
      return { kind: 'decimal', precision: type.decimal.precision ?? 10, scale: type.decimal.scale ?? 0 };
    case 'array':
      return { kind: 'array', element: typeOf(type.array.element) };
    case 'map':
      return { kind: 'map', key: typeOf(type.map.key), value: typeOf(type.map.value) };
    case 'struct':
      return { kind: 'struct', fields: columnsOf(type) };
    case 'char':
    case 'varchar':
      return { kind: 'scalar', name: 'string' };
    default:
      return { kind: 'scalar', name: type.kind ?? 'unknown' };
  }
}
