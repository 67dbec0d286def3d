<!-- The flower as a thin aluminium rotor at 100 rad/s, fixed on its shaft; SI units. The body force
     is the density, 2700, times the squared angular speed times the radius. -->
<ParameterList name="Ieti">
  <ParameterList name="Geometry">
    <Parameter name="Generator" type="string" value="Flower"/>
  </ParameterList>
  <ParameterList name="Discretization">
    <Parameter name="Degree" type="int" value="3"/>
    <Parameter name="Subdivisions" type="int" value="16"/>
  </ParameterList>
  <ParameterList name="Problem">
    <Parameter name="Equation" type="string" value="Elasticity"/>
    <Parameter name="Plane" type="string" value="Stress"/>
    <Parameter name="Young Modulus" type="string" value="70e9"/>
    <Parameter name="Poisson Ratio" type="string" value="0.33"/>
    <Parameter name="Body Force" type="string" value="2700*100^2*x; 2700*100^2*y"/>
    <ParameterList name="Boundary Conditions">
      <ParameterList name="shaft">
        <Parameter name="Type" type="string" value="Dirichlet"/>
        <Parameter name="Sides" type="string" value="centre"/>
      </ParameterList>
    </ParameterList>
  </ParameterList>
  <ParameterList name="Output">
    <Parameter name="Probes" type="string" value="0 1.7"/>
  </ParameterList>
</ParameterList>
