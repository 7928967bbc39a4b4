export function DashboardsScreen() {
  return <h1>Dashboards</h1>;
}
