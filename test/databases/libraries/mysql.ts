export { PrismaMariaDb } from "@prisma/adapter-mariadb";
export { drizzle } from "drizzle-orm/mysql2";
export { default as mysql2 } from "mysql2";
export { Sequelize } from "sequelize";
export { PrismaClient } from "../node_modules/generated/mysql/client.js";
