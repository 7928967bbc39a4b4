import java.nio.charset.StandardCharsets;
import java.util.*;
import org.apache.kafka.clients.admin.*;
import org.apache.kafka.clients.producer.*;
import org.apache.kafka.common.TopicPartition;
import org.apache.kafka.common.serialization.ByteArraySerializer;

/** Does to topics what only Kafka's own client can. It reads one command a line: a verb, a topic, and arguments. */
public class KafkaWriter {
  public static void main(String[] args) throws Exception {
    Map<String, KafkaProducer<byte[], byte[]>> producers = new HashMap<>();
    Admin admin = Admin.create(Map.<String, Object>of("bootstrap.servers", args[0]));
    for (String line : new String(System.in.readAllBytes(), StandardCharsets.UTF_8).split("\n")) {
      String[] words = line.split(" ", 4);
      String verb = words[0], topic = words[1], argument = words[2];
      switch (verb) {
        case "expire" -> admin.deleteRecords(
            Map.of(new TopicPartition(topic, 0), RecordsToDelete.beforeOffset(Long.parseLong(argument)))).all().get();
        case "compress" -> {
          try (var producer = producer(args[0], Map.of("compression.type", argument, "linger.ms", "5000", "batch.size", "500000"))) {
            for (int n = 0; n < Integer.parseInt(words[3]); n++)
              producer.send(record(topic, "{\"codec\":\"" + argument + "\",\"n\":" + n + "}"));
          }
        }
        case "begin" -> producers.computeIfAbsent(topic + argument, id -> {
          var producer = producer(args[0], Map.of("transactional.id", id, "transaction.timeout.ms", "600000"));
          producer.initTransactions();
          return producer;
        }).beginTransaction();
        case "send" -> producers.get(topic + argument).send(record(topic, words[3])).get();
        case "commit" -> producers.get(topic + argument).commitTransaction();
        case "abort" -> producers.get(topic + argument).abortTransaction();
        default -> throw new IllegalArgumentException(line);
      }
    }
    // Without closing the producers, so that a transaction can stay open.
    Runtime.getRuntime().halt(0);
  }

  static KafkaProducer<byte[], byte[]> producer(String brokers, Map<String, Object> settings) {
    var all = new HashMap<>(settings);
    all.put("bootstrap.servers", brokers);
    return new KafkaProducer<>(all, new ByteArraySerializer(), new ByteArraySerializer());
  }

  static ProducerRecord<byte[], byte[]> record(String topic, String value) {
    return new ProducerRecord<>(topic, 0, null, value.getBytes(StandardCharsets.UTF_8));
  }
}
