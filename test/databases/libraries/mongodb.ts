export { MongoClient, ObjectId, UUID } from "mongodb";
export { default as mongoose } from "mongoose";
