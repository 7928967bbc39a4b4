export const lakeProcedures = {};
