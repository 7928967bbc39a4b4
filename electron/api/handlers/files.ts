export const fileProcedures = {};
