// Openllet as a peer of the benchmark on rules: loads a self-contained file, and finds every individual's types.

import java.io.File;
import openllet.owlapi.OpenlletReasonerFactory;
import org.semanticweb.owlapi.apibinding.OWLManager;

public class Openllet {
    public static void main(String[] arguments) throws Exception {
        var ontology = OWLManager.createOWLOntologyManager().loadOntologyFromOntologyDocument(new File(arguments[0]));
        var reasoner = OpenlletReasonerFactory.getInstance().createReasoner(ontology);
        ontology.classesInSignature().sorted().forEach(type ->
            System.err.println(type + " " + reasoner.getInstances(type, false).entities().count()));
    }
}
