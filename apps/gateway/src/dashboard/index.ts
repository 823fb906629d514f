export { dashboardApp } from "./app.js";
