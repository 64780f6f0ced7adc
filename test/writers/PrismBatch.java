import java.io.BufferedReader;
import java.io.InputStreamReader;

/** Runs PRISM once for each line of tab-separated arguments, in one virtual machine. */
public class PrismBatch {
  public static void main(String[] unused) throws Exception {
    BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
    for (String line = input.readLine(); line != null; line = input.readLine()) {
      new prism.PrismCL().run(line.split("\t"));
    }
    System.exit(0);
  }
}
