export { createClient } from "@libsql/client";
export { PrismaLibSql } from "@prisma/adapter-libsql";
export { drizzle } from "drizzle-orm/libsql";
export { default as Database } from "libsql";
export { PrismaClient } from "../node_modules/generated/sqlite/client.js";
