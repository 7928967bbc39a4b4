export const dashboardEditProcedures = {};
