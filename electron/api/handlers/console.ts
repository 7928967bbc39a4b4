export const consoleProcedures = {};
