<?xml version="1.0" encoding="UTF-8"?>
<sbml xmlns="http://www.sbml.org/sbml/level2/version4" level="2" version="4">
  <model id="brusselator" name="The Brusselator, in a 2 µl drop">
    <notes>
      <body xmlns="http://www.w3.org/1999/xhtml">
        <div class="bibo:title"><a href="#top">A title,   with a comma.</a></div>
        <div class="bibo:Journal">Some journal 12:34</div>
      </body>
    </notes>
    <annotation>
      <rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#" xmlns:bqmodel="http://biomodels.net/model-qualifiers/">
        <rdf:Description><bqmodel:isDescribedBy><rdf:Bag><rdf:li rdf:resource="urn:miriam:doi:10.0%2F1"/></rdf:Bag></bqmodel:isDescribedBy></rdf:Description>
      </rdf:RDF>
    </annotation>
    <listOfUnitDefinitions>
      <unitDefinition id="substance"><listOfUnits><unit kind="mole" scale="-12"/></listOfUnits></unitDefinition>
      <unitDefinition id="volume"><listOfUnits><unit kind="litre" scale="-6"/></listOfUnits></unitDefinition>
      <unitDefinition id="time"><listOfUnits><unit kind="second" multiplier="60"/></listOfUnits></unitDefinition>
    </listOfUnitDefinitions>
    <listOfCompartments>
      <compartment id="drop" size="2"/>
    </listOfCompartments>
    <listOfSpecies>
      <species id="X" name="Activator" compartment="drop" initialConcentration="1.25"/>
      <species id="Y" compartment="drop" initialAmount="3"/>
      <species id="A" compartment="drop" initialConcentration="1.5" boundaryCondition="true"/>
      <species id="B" compartment="drop" initialAmount="4" boundaryCondition="true"/>
      <species id="waste" compartment="drop" initialConcentration="0"/>
    </listOfSpecies>
    <listOfReactions>
      <reaction id="feed">
        <listOfReactants><speciesReference species="A"/></listOfReactants>
        <listOfProducts><speciesReference species="X"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci> drop </ci><ci> k </ci><ci> A </ci></apply></math>
          <listOfParameters><parameter id="k" value="1"/></listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="growth">
        <listOfReactants><speciesReference species="X" stoichiometry="2"/><speciesReference species="Y"/></listOfReactants>
        <listOfProducts><speciesReference species="X" stoichiometry="3"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML">
            <apply><times/><ci>drop</ci><apply><power/><ci>X</ci><cn type="integer">2</cn></apply><ci>Y</ci></apply>
          </math>
        </kineticLaw>
      </reaction>
      <reaction id="swap">
        <listOfReactants><speciesReference species="B"/><speciesReference species="X"/></listOfReactants>
        <listOfProducts><speciesReference species="Y"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>drop</ci><ci>rate</ci><ci>B</ci><ci>X</ci></apply></math>
          <listOfParameters><parameter id="rate" value="1"/></listOfParameters>
        </kineticLaw>
      </reaction>
      <reaction id="loss">
        <listOfReactants><speciesReference species="X"/></listOfReactants>
        <listOfProducts><speciesReference species="waste"/></listOfProducts>
        <kineticLaw>
          <math xmlns="http://www.w3.org/1998/Math/MathML"><apply><times/><ci>drop</ci><ci>k</ci><ci>X</ci></apply></math>
          <listOfParameters><parameter id="k" value="1"/></listOfParameters>
        </kineticLaw>
      </reaction>
    </listOfReactions>
  </model>
</sbml>
